package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** The interfaces, and the broadcasts on them. */
final class Ports {
    private static final int LOSSY_FOLLOW_UPS = 3;

    private final HelloFields fields;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Map<String, Port> up = new LinkedHashMap<>();

    /** Kept while their links are remembered: neighbors rely on a port's counters never starting again. */
    private final Map<String, Port> down = new HashMap<>();

    Ports(HelloFields fields, Outbox outbox, RandomGenerator random) {
        this.fields = fields;
        this.outbox = outbox;
        this.random = random;
    }

    Port bringUp(MeshInterface meshInterface, long now) {
        Port port = up.get(meshInterface.name());
        if (port == null) {
            port = Objects.requireNonNullElseGet(
                    down.remove(meshInterface.name()), () -> new Port(meshInterface, random));
            port.start(now);
            up.put(meshInterface.name(), port);
        }
        port.update(meshInterface, now);
        outbox.interfaceUp(meshInterface);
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

    /** Returns whether any hello was due. */
    boolean pollHellos(long now) {
        boolean sent = false;
        for (Port port : up.values()) {
            if (now >= port.nextAt()) {
                sendWithFields(port, List.of(), now);
                sent = true;
            }
        }
        return sent;
    }

    void broadcastReport(IntFunction<List<Message>> messagesForRoom, List<Message> riders, long now) {
        for (Port port : up.values()) {
            if (port.hasNeighbor()) {
                int room = Math.max(DatagramSize.LEAST_ROOM_BYTES, port.roomBytes() - Message.sizeOf(riders));
                List<Message> messages = messagesForRoom.apply(room);
                for (int i = 0; i < messages.size(); i++) {
                    List<Message> content = new ArrayList<>(List.of(messages.get(i)));
                    content.addAll(i == messages.size() - 1 ? riders : List.of());
                    send(port, content, now);
                }
                port.followUp(port.any(Link::isLossy) ? LOSSY_FOLLOW_UPS : 1, now);
            }
        }
    }

    void broadcast(Predicate<Port> where, List<Message> content, long now) {
        for (Port port : up.values()) {
            if (where.test(port)) {
                sendWithFields(port, content, now);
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
            soonest = Math.min(soonest, port.nextAt());
        }
        return soonest;
    }

    /** Each broadcast puts off the next hello, so it has to say all that the hello would have. */
    private void sendWithFields(Port port, List<Message> content, long now) {
        List<Message> messages = new ArrayList<>(fields.on(port.meshInterface().name(), now));
        messages.addAll(content);
        send(port, messages, now);
    }

    /** Over IPv4 if the interface has it, with a copy over IPv6 only while a peer needs one. */
    private void send(Port port, List<Message> content, long now) {
        MeshInterface on = port.meshInterface();
        List<Message> messages = new ArrayList<>();
        messages.add(port.nextHello(now));
        messages.addAll(content);
        // On a busy interface, claims would wait for ever for a bare hello.
        if (!port.claims.isEmpty()) {
            port.claims.take(port.roomBytes() - Message.sizeOf(content)).ifPresent(messages::add);
            port.hurryForClaims(now);
        }
        outbox.broadcast(on.name(), on.ipv4().or(on::linkLocal).orElseThrow(), messages);
        if (on.ipv4().isPresent() && on.linkLocal().isPresent() && port.any(Link::needsIpv6)) {
            messages.add(new LinkMessage.Ipv6Copy());
            outbox.broadcast(on.name(), on.linkLocal().get(), messages);
        }
        port.links.forEach(link -> link.liveness().broadcastSent());
    }
}
