package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** Puts an interface's broadcasts together and sends them. Each opens with a hello, and carries whatever is waiting. */
final class Broadcaster {
    private static final int LOSSY_FOLLOW_UPS = 3;

    private final Routing routing;
    private final Greeter greeter;
    private final Outbox outbox;

    Broadcaster(Routing routing, Greeter greeter, Outbox outbox) {
        this.routing = routing;
        this.greeter = greeter;
        this.outbox = outbox;
    }

    void sayGoodbye(AttachedInterface port, long now) {
        send(port, List.of(new LinkMessage.Goodbye()), now);
    }

    /** Says all that has gathered. Greetings go first, since a neighbor takes in nothing else until its link is up. */
    void broadcast(AttachedInterface port, long now) {
        String name = port.meshInterface().name();
        boolean isLossy = port.hasLossyLink();
        List<Message> greetings = greeter.riders(port, now);
        Routing.News news = routing.takeNews(name, port.roomBytes(), isLossy);
        List<Message> riders = port.riders().take(port.roomBytes());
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
        if (news.isFresh() && !port.motion().isMoving()) {
            port.hellos().followUp(isLossy ? LOSSY_FOLLOW_UPS : 1, now);
        }
        if (!port.riders().isEmpty()) {
            port.hellos().hurry(now);
        }
        for (Link link : port.links()) {
            if (link.isUp() && link.handshake().peerIsDeaf()) {
                Stream.of(routing.version(), news.messages(), riders)
                        .flatMap(List::stream)
                        .forEach(message -> outbox.unicast(link.peer(), message));
            }
        }
    }

    /** Each broadcast puts off the next hello, so it has to say all that the hello would have. */
    private void sendWithFields(AttachedInterface port, List<Message> content, long now) {
        List<Message> messages = new ArrayList<>(routing.version());
        messages.addAll(routing.helloFields(port.meshInterface().name(), now));
        messages.addAll(port.terms());
        if (port.load().isOwn(now)) {
            messages.add(new LinkMessage.Loaded());
        }
        messages.addAll(content);
        send(port, messages, now);
    }

    /** Over IPv4 if the interface has it, with a copy over IPv6 only while a peer needs one. */
    private void send(AttachedInterface port, List<Message> content, long now) {
        MeshInterface on = port.meshInterface();
        List<Message> messages = new ArrayList<>();
        int contentBytes = Message.sizeOf(content);
        messages.add(port.nextHello(contentBytes, now));
        messages.addAll(content);
        // On a busy interface, claims would wait for ever for a bare hello.
        port.takeClaims(port.roomBytes() - contentBytes, now).ifPresent(messages::add);
        int frameBytes = outbox.broadcast(on.name(), on.ipv4().or(on::linkLocal).orElseThrow(), messages);
        if (on.ipv4().isPresent() && on.linkLocal().isPresent() && port.needsIpv6()) {
            messages.add(new LinkMessage.Ipv6Copy());
            frameBytes += outbox.broadcast(on.name(), on.linkLocal().get(), messages);
        }
        port.hellos().sent(frameBytes, contentBytes);
        port.links().forEach(link -> link.liveness().broadcastSent());
    }
}
