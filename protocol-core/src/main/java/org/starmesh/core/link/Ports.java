package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** The interfaces, and the broadcasts on them. */
final class Ports {
    private static final int LOSSY_FOLLOW_UPS = 3;

    private final Routing routing;
    private final Greeter greeter;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<String, Port> up = new LinkedHashMap<>();

    /** Kept while their links are remembered: neighbors rely on a port's counters never starting again. */
    private final Map<String, Port> down = new HashMap<>();

    Ports(Routing routing, Greeter greeter, Outbox outbox, RandomGenerator random) {
        this.routing = routing;
        this.greeter = greeter;
        this.outbox = outbox;
        this.random = random;
    }

    Port bringUp(MeshInterface meshInterface, long now) {
        Port port = up.get(meshInterface.name());
        if (port == null) {
            port = Objects.requireNonNullElseGet(
                    down.remove(meshInterface.name()), () -> new Port(meshInterface, routing, random));
            port.hellos.start(now);
            up.put(meshInterface.name(), port);
        }
        port.update(meshInterface, now);
        outbox.interfaceUp(meshInterface, port.budget);
        outbox.advance(now);
        return port;
    }

    @Nullable
    Port takeDown(String name, long now) {
        down.values().removeIf(port -> port.links.isEmpty());
        Port port = up.remove(name);
        if (port != null) {
            down.put(name, port);
            // If it was only taken out of the mesh, its kernel still answers probes and the neighbors could not tell.
            if (port.hasNeighbor()) {
                send(port, List.of(new LinkMessage.Goodbye()), now);
            }
        }
        outbox.interfaceDown(name);
        return port;
    }

    @Nullable
    Port get(String name) {
        return up.get(name);
    }

    void pollGreetings(long now) {
        for (Port port : up.values()) {
            if (greeter.poll(port, now)) {
                port.hellos.hurry(now);
            }
        }
    }

    /** Returns whether any hello was due. */
    boolean pollHellos(long now) {
        boolean sent = false;
        for (Port port : up.values()) {
            if (now >= port.nextAt()) {
                takeTurn(port, now);
                sent = true;
            }
        }
        return sent;
    }

    /** The links whose costs have changed with no event of their own. */
    List<Link> takeRecosted() {
        List<Link> recosted = new ArrayList<>();
        for (Port port : up.values()) {
            if (port.motion.takeChange()) {
                recosted.addAll(port.links);
            }
        }
        return recosted;
    }

    List<String> withNeighbors() {
        return up.values().stream()
                .filter(Port::hasNeighbor)
                .map(port -> port.meshInterface().name())
                .toList();
    }

    void broadcast(Predicate<Port> where, List<Message> content, long now) {
        for (Port port : up.values()) {
            if (where.test(port)) {
                for (Message message : content) {
                    if (!port.riders.add(message, now)) {
                        outbox.refuse("to pass on a search", "what the channel can carry", now);
                    }
                }
                port.hellos.hurrySoon(now);
            }
        }
    }

    void spread(LinkMessage.Claim claim, long now) {
        for (Port port : up.values()) {
            if (port.hasNeighbor()) {
                port.claims.add(claim, port.any(Link::isLossy));
                port.hurryForClaims(now);
            }
        }
    }

    void sayGoodbye(long now) {
        up.values().forEach(port -> send(port, List.of(new LinkMessage.Goodbye()), now));
    }

    long nextWake() {
        long soonest = Router.NEVER;
        for (Port port : up.values()) {
            soonest = Math.min(soonest, Math.min(port.nextAt(), Greeter.nextWake(port)));
        }
        return soonest;
    }

    /** Says all that has gathered. Greetings go first, since a neighbor takes in nothing else until its link is up. */
    private void takeTurn(Port port, long now) {
        String name = port.meshInterface().name();
        boolean isLossy = port.any(Link::isLossy);
        List<Message> greetings = greeter.riders(port, now);
        Routing.News news = routing.takeNews(name, port.roomBytes(), isLossy);
        List<Message> riders = port.riders.take(port.roomBytes());
        List<Message> content = new ArrayList<>();
        for (List<Message> part : List.of(greetings, news.messages(), riders)) {
            if (!content.isEmpty()
                    && !part.isEmpty()
                    && Message.sizeOf(content) + Message.sizeOf(part) > port.roomBytes()) {
                sendWithFields(port, content, now);
                content.clear();
            }
            content.addAll(part);
        }
        sendWithFields(port, content, now);
        if (news.isFresh() && !port.motion.isMoving()) {
            port.hellos.followUp(isLossy ? LOSSY_FOLLOW_UPS : 1, now);
        }
        if (!port.riders.isEmpty()) {
            port.hellos.hurry(now);
        }
        for (Link link : port.links) {
            if (link.isUp() && link.handshake().peerIsDeaf()) {
                Stream.of(routing.version(), news.messages(), riders)
                        .flatMap(List::stream)
                        .forEach(message -> outbox.unicast(link.peer(), message));
            }
        }
    }

    /** Each broadcast puts off the next hello, so it has to say all that the hello would have. */
    private void sendWithFields(Port port, List<Message> content, long now) {
        List<Message> messages = new ArrayList<>(routing.version());
        messages.addAll(routing.helloFields(port.meshInterface().name(), now));
        messages.addAll(port.terms());
        if (port.load.isOwn(now)) {
            messages.add(new LinkMessage.Loaded());
        }
        messages.addAll(content);
        send(port, messages, now);
    }

    /** Over IPv4 if the interface has it, with a copy over IPv6 only while a peer needs one. */
    private void send(Port port, List<Message> content, long now) {
        MeshInterface on = port.meshInterface();
        List<Message> messages = new ArrayList<>();
        int contentBytes = Message.sizeOf(content);
        messages.add(port.nextHello(contentBytes, now));
        messages.addAll(content);
        // On a busy interface, claims would wait for ever for a bare hello.
        if (!port.claims.isEmpty()) {
            port.claims.take(port.roomBytes() - contentBytes).ifPresent(messages::add);
            port.hurryForClaims(now);
        }
        int frameBytes = outbox.broadcast(on.name(), on.ipv4().or(on::linkLocal).orElseThrow(), messages);
        if (on.ipv4().isPresent() && on.linkLocal().isPresent() && port.any(Link::needsIpv6)) {
            messages.add(new LinkMessage.Ipv6Copy());
            frameBytes += outbox.broadcast(on.name(), on.linkLocal().get(), messages);
        }
        port.hellos.sent(frameBytes, contentBytes);
        port.links.forEach(link -> link.liveness().broadcastSent());
    }
}
