package org.starmesh.core.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.handshake.Handshake;
import org.starmesh.core.link.message.Greeting;
import org.starmesh.core.link.message.GreetingBatch;
import org.starmesh.core.link.message.LinkOptions;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** Sends the greetings of one interface: to one neighbor by unicast, and to several in one broadcast. */
final class GreetingSender {
    private static final Comparator<Link> URGENCY = Comparator.comparing((Link link) -> link.isStranger())
            .thenComparingLong(link -> link.handshake().dueAt());

    private final RouterId self;
    private final RoutingLayer routing;
    private final Outbox outbox;
    private final RandomGenerator random;

    GreetingSender(RouterId self, RoutingLayer routing, Outbox outbox, RandomGenerator random) {
        this.self = self;
        this.routing = routing;
        this.outbox = outbox;
        this.random = random;
    }

    static long nextWake(AttachedInterface iface) {
        long soonest = Router.NEVER;
        for (Link link : iface.links()) {
            soonest = Math.min(soonest, link.handshake().dueAt());
        }
        return Math.max(soonest, iface.budget().freeAt());
    }

    /**
     * Sends the greetings that are due by unicast, unless a broadcast would serve better. On a crowded interface even a
     * single greeting is broadcast, so that all the neighbors learn of this router at once. Returns whether the caller
     * must broadcast now.
     */
    boolean poll(AttachedInterface iface, long now) {
        if (now < nextWake(iface)) {
            return false;
        }
        List<Link> due = iface.links().stream()
                .filter(link -> now >= link.handshake().dueAt())
                .sorted(URGENCY)
                .toList();
        boolean batches = iface.links().stream()
                                .filter(link -> link.handshake().wantsPiggyback(now))
                                .count()
                        > 1
                || iface.isBroadcastImminent();
        for (Link link : due) {
            if (!iface.budget().isFree()) {
                break;
            } else if ((batches || (iface.isCrowded() && !link.handshake().isRepeating())) && mayBroadcast(link)) {
                return true;
            }
            unicast(link, now);
        }
        return false;
    }

    /**
     * An answer also carries the version of our report, since the neighbor may be asking because our broadcasts no
     * longer reach it.
     */
    void unicast(Link link, long now) {
        AttachedInterface iface = link.iface();
        GreetingBatch one = take(iface, List.of(link), _link -> false, now);
        Greeting greeting = one.expand(one.entries().get(0), iface.sequence(), iface.drops());
        LinkOptions options = LinkOptions.of(iface.meshInterface().tuning());
        // A hello without options restores the defaults. A deaf neighbor gets no hellos, so it is always sent the
        // options.
        if (!options.equals(LinkOptions.DEFAULT) || link.handshake().peerIsDeaf()) {
            outbox.unicast(link.peer(), options);
        }
        link.handshake().preamble().forEach(message -> outbox.unicast(link.peer(), message));
        outbox.unicast(link.peer(), greeting);
        if (link.isUp() && greeting.answer() != 0) {
            routing.version().forEach(message -> outbox.unicast(link.peer(), message));
        }
    }

    /** The greetings for a broadcast that goes now. */
    List<Message> takeForBroadcast(AttachedInterface iface, long now) {
        List<Link> included = iface.links().stream()
                .filter(link -> (link.handshake().wantsPiggyback(now) && mayBroadcast(link)) || isTested(link))
                .sorted(URGENCY)
                .limit((iface.roomBytes() - GreetingBatch.MAX_HEAD_BYTES) / GreetingBatch.MAX_ENTRY_BYTES)
                .sorted(Comparator.comparing(Link::router))
                .toList();
        return included.isEmpty() ? List.of() : List.of(take(iface, included, GreetingSender::isTested, now));
    }

    private static boolean isTested(Link link) {
        return link.isUp()
                && link.handshake().wantsBroadcastTest()
                && !link.iface().hasParallelLink(link);
    }

    /** A broadcast greeting names only a router, so it cannot tell two links to that router apart. */
    private static boolean mayBroadcast(Link link) {
        return link.handshake().mayBroadcast() && !link.iface().hasParallelLink(link);
    }

    private GreetingBatch take(AttachedInterface iface, List<Link> links, Predicate<Link> isTest, long now) {
        int question = 1 + random.nextInt(0xffff);
        List<GreetingBatch.Entry> entries = new ArrayList<>();
        for (Link link : links) {
            Handshake handshake = link.handshake();
            entries.add(
                    isTest.test(link)
                            ? handshake.takeBroadcastTest(question)
                            : handshake.take(question, link.isUp(), now));
        }
        return new GreetingBatch(self, question, iface.meshInterface().linkLocal(), entries);
    }
}
