package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.RecentKeys;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.DatagramSize;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteWriter;

/** Sends, answers and relays route requests, replies and errors. */
final class Signalling {
    private static final String REQUEST = "route_request";
    private static final String REPLY = "route_reply";
    private static final String ERROR = "route_error";

    /** The room in a datagram at the smallest MTU that IPv6 allows. */
    private static final int ROOM_BYTES = DatagramSize.room(1280);

    /** The room that each later router needs to add its links to its two neighbors on the path. */
    private static final int MIN_STATE_BYTES = 24;

    /**
     * The key of the paper's RERR history. {@code nextHop} is the broken link's entry in the source route. A gateway
     * whose uplink dies withdraws a prefix of each family, and the source must hear of both.
     */
    private record BrokenRoute(
            RouterId source, RouterId destination, int nextHop, RouterId sender, boolean isWithdrawnIpv6) {}

    private final RouterId self;
    private final TopologyDatabase database;
    private final Retransmitter retransmitter;
    private final Outbox outbox;
    private final RecentKeys<NsrMessage.Id> seen;

    /** The failures that were reported too recently to be reported again. */
    private final RecentKeys<BrokenRoute> reported;

    /** The same failures, kept longer, to tell a second report from a first. */
    private final RecentKeys<BrokenRoute> reportedBefore;

    private int lastNumber;

    /** Message numbers start at random, so that ids differ from the last run's even if the epoch was lost. */
    Signalling(TopologyDatabase database, Retransmitter retransmitter, Outbox outbox, RandomGenerator random) {
        self = database.self;
        this.database = database;
        this.retransmitter = retransmitter;
        this.outbox = outbox;
        seen = new RecentKeys<>(outbox);
        reported = new RecentKeys<>(outbox);
        reportedBefore = new RecentKeys<>(outbox);
        lastNumber = random.nextInt();
        List.of(REQUEST, REPLY, ERROR).forEach(outbox.tally()::declareRule);
    }

    void request(SearchTarget target, Address source, int hops, long now) {
        Prefix from = database.announced(SearchTarget.anyFor(source));
        retransmitter.broadcast(
                new NsrMessage.Request(nextId(now), target, hops, from, withOwnLinks(List.of(), List.of(), hops, now)),
                now);
        outbox.tally().update(REQUEST);
    }

    void receive(Adjacency from, NsrMessage message, long now) {
        database.learn(message.states(), now);
        if (message instanceof NsrMessage.Request request && markSeen(request.id(), now)) {
            answer(from, request, now);
        } else if (message instanceof NsrMessage.Reply reply && markSeen(reply.id(), now)) {
            if (reply.id().router().equals(reply.announcer())) {
                database.announcers.learn(reply.prefix(), reply.announcer(), now);
            } else {
                database.announcers.learnSecondHand(reply.prefix(), reply.announcer(), now);
            }
            pass(reply, now);
        } else if (message instanceof NsrMessage.RouteError error && markSeen(error.id(), now)) {
            pass(error, now);
        }
    }

    private void answer(Adjacency from, NsrMessage.Request request, long now) {
        if (request.source() != null) {
            database.announcers.learn(request.source(), request.id().router(), now);
        }
        List<RouterId> path = request.path();
        Prefix own = database.announced(request.target());
        TopologyDatabase.PrefixPath cached = request.hops() == 1 ? database.pathTo(request.target()) : null;
        if (cached != null
                && (own == null || own.length() < cached.prefix().length())
                && !cached.path().routers().contains(from.router())) {
            List<RouterId> way = cached.path().routers();
            List<Nls> states = withOwnLinks(database.graph.statesAlong(way, now), List.of(way.get(1)), 0, now);
            reply(from, path, cached.path().router(), cached.prefix(), states, now);
        } else if (own != null) {
            reply(from, path, self, own, withOwnLinks(List.of(), List.of(), path.size(), now), now);
        }

        if (!request.target().isSettledBy(own) && path.size() < request.hops() && path.size() < database.maxHops()) {
            List<Nls> states =
                    withOwnLinks(request.states(), List.of(from.router()), request.hops() - path.size(), now);
            retransmitter.broadcast(request.with(states), now);
            outbox.tally().update(REQUEST);
        }
    }

    private void reply(
            Adjacency to, List<RouterId> path, RouterId announcer, Prefix prefix, List<Nls> states, long now) {
        int[] back = IntStream.range(1, path.size())
                .map(i -> path.get(path.size() - 1 - i).bits())
                .toArray();
        SourceRoute route = new SourceRoute(path.get(0), new int[] {self.bits()}, back, true, 0, null);
        send(to, new NsrMessage.Reply(nextId(now), announcer, prefix, route, states), REPLY, now);
    }

    private void pass(NsrMessage.Reply reply, long now) {
        SourceRoute route = reply.route();
        LocalRepair.Step step = route.destination.equals(self) ? null : database.repair.step(route, database.maxHops());
        if (step != null && route.visited.length < SourceRoute.MAX_HOPS) {
            List<Nls> states = withOwnLinks(reply.states(), List.of(route.sender()), route.ahead.length, now);
            send(
                    step.next(),
                    new NsrMessage.Reply(reply.id(), reply.announcer(), reply.prefix(), step.route(), states),
                    REPLY,
                    now);
        }
    }

    /** Sends a route error to the source of a data packet, unless the same failure was reported recently. */
    void reportError(
            SourceRoute broken, ShortestPaths.@Nullable Path alternative, @Nullable Prefix notAnnounced, long now) {
        BrokenRoute failure = new BrokenRoute(
                broken.source(),
                broken.destination,
                broken.ahead.length == 0 ? 0 : broken.ahead[0],
                broken.sender(),
                notAnnounced != null && !notAnnounced.address().isIpv4());
        long gap = database.settings().get(Constant.NSR_ERROR_HISTORY_TIME);
        Adjacency back = database.neighbors.get(broken.sender());
        if (back == null || !reported.add(failure, gap, now)) {
            return;
        }
        // If the same failure recurs, suppressing the last error has not helped, so this one must reach the source.
        boolean mayBeSuppressed =
                reportedBefore.add(failure, 3 * gap, now) && broken.offRouteHops == 0 && notAnnounced == null;
        List<RouterId> way = alternative == null ? List.of(self) : alternative.routers();
        List<Nls> cached = database.graph.statesAlong(way, now);
        List<Nls> states = withOwnLinks(cached, way, broken.visited.length, now);
        // The reporter's own state comes first.
        Collections.rotate(states, 1);
        send(back, new NsrMessage.RouteError(nextId(now), broken, mayBeSuppressed, notAnnounced, states), ERROR, now);
    }

    private void pass(NsrMessage.RouteError error, long now) {
        List<RouterId> path = error.broken().visitedRouters();
        int at = path.indexOf(self);
        if (error.notAnnounced() != null) {
            database.announcers.withdraw(
                    error.notAnnounced().address(), error.id().router(), now);
        } else if (!error.states().isEmpty()) {
            database.learnFailure(error.states().get(0), now);
        }
        Adjacency back = at > 0 ? database.neighbors.get(path.get(at - 1)) : null;
        boolean besideReporter = at == path.size() - 1;
        if (back == null || (besideReporter && error.mayBeSuppressed() && canRepairSilently(error))) {
            return;
        }
        List<Nls> states = new ArrayList<>(error.states());
        ShortestPaths.Path alternative = besideReporter ? database.paths().to(error.broken().destination) : null;
        if (alternative != null && states.stream().noneMatch(Nls::cached)) {
            states.addAll(database.graph.statesAlong(alternative.routers(), now));
            states = fits(states, at) ? states : error.states();
        }
        RouterId onward = besideReporter ? error.id().router() : path.get(at + 1);
        send(back, error.with(withOwnLinks(states, List.of(onward), at, now)), ERROR, now);
    }

    /** Whether this router could repair the data's route, as it received it, now that it knows of the failure. */
    private boolean canRepairSilently(NsrMessage.RouteError error) {
        SourceRoute broken = error.broken();
        RouterId reporter = error.id().router();
        int first = broken.usesRouterIds ? reporter.bits() : database.neighbors.idOf(reporter);
        SourceRoute asReceived = new SourceRoute(
                broken.destination,
                Arrays.copyOf(broken.visited, broken.visited.length - 1),
                IntStream.concat(IntStream.of(first), Arrays.stream(broken.ahead))
                        .toArray(),
                broken.usesRouterIds,
                0,
                null);
        LocalRepair.Step step = database.repair.step(asReceived, database.maxHops());
        return step != null && step.repaired();
    }

    /**
     * Appends this router's state: all its links if that leaves room for the routers still to come, or else only the
     * links to {@code needed}.
     */
    List<Nls> withOwnLinks(List<Nls> states, Collection<RouterId> needed, int hopsToCome, long now) {
        Nls own = database.neighbors.issueState(now);
        List<Nls> more = new ArrayList<>(states);
        more.add(own);
        if (!fits(more, hopsToCome)) {
            more.set(states.size(), own.only(needed));
        }
        return more;
    }

    private boolean fits(List<Nls> states, int hopsToCome) {
        int reserved = Math.min(hopsToCome, database.maxHops()) * MIN_STATE_BYTES + Action.Encapsulate.HEADER_BYTES;
        return Nls.writeAll(states, new ByteWriter()).size() + reserved <= ROOM_BYTES;
    }

    private void send(Adjacency to, NsrMessage message, String rule, long now) {
        retransmitter.unicast(to.peer(), message, now);
        outbox.tally().update(rule);
    }

    private NsrMessage.Id nextId(long now) {
        NsrMessage.Id id = new NsrMessage.Id(self, database.neighbors.epoch(), ++lastNumber);
        markSeen(id, now);
        return id;
    }

    /** Remembers the id, and returns whether it is new. */
    private boolean markSeen(NsrMessage.Id id, long now) {
        return seen.add(id, database.settings().get(Constant.NSR_REQUEST_HISTORY_TIME), now);
    }
}
