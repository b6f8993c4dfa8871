package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** Sends the greetings of one interface: to one neighbor by unicast, and to several in one broadcast. */
final class Greeter {
    private static final Comparator<Link> URGENCY = Comparator.comparing((Link link) -> link.isStranger())
            .thenComparingLong(link -> link.handshake().dueAt());

    private final RouterId self;
    private final Routing routing;
    private final Outbox outbox;
    private final RandomGenerator random;

    Greeter(RouterId self, Routing routing, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.routing = routing;
        this.outbox = outbox;
        this.random = random;
    }

    static long nextWake(AttachedInterface port) {
        long soonest = Router.NEVER;
        for (Link link : port.links()) {
            soonest = Math.min(soonest, link.handshake().dueAt());
        }
        return Math.max(soonest, port.budget().freeAt());
    }

    /**
     * Sends the unicasts that are due. In a crowd even one greeting is broadcast, so that all meet its sender at once.
     * Returns whether a broadcast must go now.
     */
    boolean poll(AttachedInterface port, long now) {
        if (now < nextWake(port)) {
            return false;
        }
        List<Link> due = port.links().stream()
                .filter(link -> now >= link.handshake().dueAt())
                .sorted(URGENCY)
                .toList();
        boolean shares = port.links().stream()
                                .filter(link -> link.handshake().wantsRide(now))
                                .count()
                        > 1
                || port.isHurried();
        for (Link link : due) {
            if (!port.budget().isFree()) {
                break;
            } else if ((shares || (port.isCrowded() && !link.handshake().isRepeating())) && mayShare(link)) {
                return true;
            }
            unicast(link, now);
        }
        return false;
    }

    /** An answer also bears the version, for a neighbor that asks because our broadcasts have stopped reaching it. */
    void unicast(Link link, long now) {
        AttachedInterface port = link.port();
        Greetings one = take(port, List.of(link), now);
        Greeting greeting = one.expand(one.entries().get(0), port.sequence(), port.losses());
        Terms terms = Terms.of(port.meshInterface().tuning());
        // A deaf neighbor never gets the hello that would end the terms before.
        if (!terms.equals(Terms.USUAL) || link.handshake().peerIsDeaf()) {
            outbox.unicast(link.peer(), terms);
        }
        outbox.unicast(link.peer(), greeting);
        if (link.isUp() && greeting.answer() != 0) {
            routing.version().forEach(message -> outbox.unicast(link.peer(), message));
        }
    }

    /** The greetings for a broadcast that goes now. */
    List<Message> riders(AttachedInterface port, long now) {
        List<Link> riding = port.links().stream()
                .filter(link -> link.handshake().wantsRide(now) && mayShare(link))
                .sorted(URGENCY)
                .limit((port.roomBytes() - Greetings.MAX_HEAD_BYTES) / Greetings.MAX_ENTRY_BYTES)
                .sorted(Comparator.comparing(Link::router))
                .toList();
        return riding.isEmpty() ? List.of() : List.of(take(port, riding, now));
    }

    /** A broadcast greeting names only a router, so it cannot tell two links to that router apart. */
    private static boolean mayShare(Link link) {
        return link.handshake().mayBroadcast() && !link.port().hasParallelLink(link);
    }

    private Greetings take(AttachedInterface port, List<Link> links, long now) {
        int question = 1 + random.nextInt(0xffff);
        List<Greetings.Entry> entries = new ArrayList<>();
        links.forEach(link -> entries.add(link.handshake().take(question, link.isUp(), now)));
        return new Greetings(self, question, port.meshInterface().linkLocal(), entries);
    }
}
