package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** Puts an interface's broadcasts together and sends them. Each opens with a hello, and carries whatever is waiting. */
final class Broadcaster {
    private static final int LOSSY_FOLLOW_UPS = 3;

    private final RoutingLayer routing;
    private final GreetingSender greetingSender;
    private final Outbox outbox;

    Broadcaster(RoutingLayer routing, GreetingSender greetingSender, Outbox outbox) {
        this.routing = routing;
        this.greetingSender = greetingSender;
        this.outbox = outbox;
    }

    void sayGoodbye(AttachedInterface iface, long now) {
        send(iface, List.of(new LinkMessage.Goodbye()), now);
    }

    /**
     * Sends all that is waiting. Greetings go first, because a neighbor ignores the rest until its link to us is up.
     */
    void broadcast(AttachedInterface iface, long now) {
        String name = iface.meshInterface().name();
        boolean isLossy = iface.hasLossyLink();
        List<Message> greetings = greetingSender.takeForBroadcast(iface, now);
        RoutingLayer.Updates updates = routing.takeUpdates(name, iface.roomBytes(), isLossy);
        List<Message> piggybacks = iface.piggybacks().take(iface.roomBytes());
        List<Message> content = new ArrayList<>();
        for (List<Message> part : List.of(greetings, updates.messages(), piggybacks)) {
            if (!content.isEmpty()
                    && !part.isEmpty()
                    && Message.sizeOf(content) + Message.sizeOf(part) > iface.roomBytes()) {
                sendWithFields(iface, content, now);
                content.clear();
            }
            content.addAll(part);
        }
        sendWithFields(iface, content, now);
        if (updates.isFresh() && !iface.mobility().isMoving()) {
            iface.helloTimer().followUp(isLossy ? LOSSY_FOLLOW_UPS : 1, now);
        }
        if (!iface.piggybacks().isEmpty()) {
            iface.helloTimer().sendBy(now);
        }
        for (Link link : iface.links()) {
            if (link.isUp() && link.handshake().peerIsDeaf() && !link.needsCopies()) {
                Stream.of(routing.version(), updates.messages(), piggybacks)
                        .flatMap(List::stream)
                        .forEach(message -> outbox.unicast(link.peer(), message));
            }
        }
    }

    /** Every broadcast counts as a hello and postpones the next, so each must carry all the fields of a hello. */
    private void sendWithFields(AttachedInterface iface, List<Message> content, long now) {
        List<Message> messages = new ArrayList<>(routing.version());
        messages.addAll(routing.helloFields(iface.meshInterface().name(), now));
        messages.addAll(iface.options());
        if (iface.load().hasOwnTransfer(now)) {
            messages.add(new LinkMessage.Loaded());
        }
        messages.addAll(content);
        send(iface, messages, now);
    }

    /** Sends over IPv4 if the interface has IPv4, with a copy over IPv6 while some peer needs that. */
    private void send(AttachedInterface iface, List<Message> content, long now) {
        MeshInterface on = iface.meshInterface();
        List<Message> messages = new ArrayList<>();
        int contentBytes = Message.sizeOf(content);
        LinkMessage.Hello hello = iface.issueHello(contentBytes, now);
        messages.add(hello);
        messages.addAll(content);
        // Claims fill any room that is left, because a busy interface may never send a hello with nothing else in it.
        int roomBytes = iface.roomBytes() - contentBytes;
        List<? extends Message> claims =
                iface.takeClaims(roomBytes, now).stream().toList();
        messages.addAll(claims);
        roomBytes -= Message.sizeOf(List.of(hello)) + Message.sizeOf(claims);
        messages.addAll(routing.takeFillers(on.name(), roomBytes, now));
        boolean isReplaced = iface.copies().replacesBroadcast();
        int frameBytes = isReplaced
                ? outbox.chargeBroadcast(on.name(), messages)
                : outbox.broadcast(on.name(), on.ipv4().or(on::linkLocal).orElseThrow(), messages);
        iface.copies().send(hello, messages, outbox, now);
        if (!isReplaced && on.ipv4().isPresent() && on.linkLocal().isPresent() && iface.needsIpv6()) {
            messages.add(new LinkMessage.Ipv6Copy());
            frameBytes += outbox.broadcast(on.name(), on.linkLocal().get(), messages);
        }
        iface.helloTimer().sent(frameBytes, contentBytes);
        iface.links().forEach(link -> link.liveness().broadcastSent());
    }
}
