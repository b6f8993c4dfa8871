package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.MalformedException;

/**
 * Handles data packets: encapsulates them at the source, forwards them at a relay, and delivers them at the
 * destination.
 */
final class DataForwarder {
    /** Once in this time, a packet to each destination has router ids in its route, and may carry link states. */
    private static final long ROUTER_IDS_GAP_MILLIS = 5000;

    /** A packet of this size leaves room for link state on any link. */
    private static final int MAX_PACKET_BYTES_WITH_STATES = 1280 - 2 - SourceRoute.MAX_HOPS * SourceRoute.STATE_BYTES;

    /** The short header of a path, kept until the path changes or a packet with router ids is due. */
    private record CachedHeader(ShortestPaths.Path path, Peer next, ByteBuffer header, long until) {}

    private final RouterId self;
    private final TopologyDatabase database;
    private final Signalling signalling;
    private final Outbox outbox;
    private final Map<RouterId, CachedHeader> cachedHeaders = new HashMap<>();

    DataForwarder(TopologyDatabase database, Signalling signalling, Outbox outbox) {
        self = database.self;
        this.database = database;
        this.signalling = signalling;
        this.outbox = outbox;
    }

    /** Returns false if there is no route. */
    @SuppressWarnings("ReferenceEquality") // Every recomputation makes new paths, so identity shows a change.
    boolean originate(SearchTarget target, ByteBuffer packet, long now) {
        TopologyDatabase.PrefixPath found = database.pathTo(target);
        if (found == null) {
            return false;
        }
        ShortestPaths.Path path = found.path();
        CachedHeader cached = cachedHeaders.get(path.router());
        boolean withRouterIds = cached == null || now >= cached.until();
        if (cached == null || withRouterIds || cached.path() != path) {
            cachedHeaders.values().removeIf(each -> now >= each.until());
            Peer next = database.firstHop(path).peer();
            cached = new CachedHeader(
                    path,
                    next,
                    header(path, false, null),
                    cached == null || withRouterIds ? now + ROUTER_IDS_GAP_MILLIS : cached.until());
            cachedHeaders.put(path.router(), cached);
        }
        database.used(found.prefix(), now);
        boolean withStates = withRouterIds && trustsData() && packet.remaining() <= MAX_PACKET_BYTES_WITH_STATES;
        ByteBuffer header = withRouterIds
                ? header(path, true, withStates ? List.of() : null)
                : cached.header().duplicate();
        outbox.act(new Action.Encapsulate(cached.next(), header, packet));
        outbox.tally().data(DataOutcome.ENCAPSULATED);
        return true;
    }

    private ByteBuffer header(ShortestPaths.Path path, boolean usesRouterIds, @Nullable List<Nls> states) {
        return ByteBuffer.wrap(SourceRoute.along(path, new int[] {self.bits()}, usesRouterIds, 0, states)
                .encode());
    }

    /** Data is not signed, so link states in it are ignored where signatures are required. */
    private boolean trustsData() {
        return database.settings().keyring().acceptsUnsigned();
    }

    void receive(@Nullable Adjacency from, ByteBuffer datagram, long now) {
        outbox.tally().data(from == null ? DataOutcome.STRANGER : handle(from, datagram.duplicate(), now));
    }

    private DataOutcome handle(Adjacency from, ByteBuffer packet, long now) {
        SourceRoute route;
        try {
            route = SourceRoute.read(packet);
        } catch (MalformedException malformed) {
            return DataOutcome.MALFORMED;
        }
        if (!IpHeader.isWhole(packet) || !route.sender().equals(from.router()) || route.hasVisited(self)) {
            return DataOutcome.MALFORMED;
        }
        if (route.states != null) {
            route = route.withStates(trustsData() ? learnAndAdd(route.states, from, now) : null);
        }
        return route.destination.equals(self) ? deliver(route, packet, now) : relay(route, packet, now);
    }

    private List<Nls> learnAndAdd(List<Nls> states, Adjacency from, long now) {
        database.learn(states, now);
        List<Nls> more = new ArrayList<>(states);
        more.add(database.neighbors.issueState(now).only(List.of(from.router())));
        return more;
    }

    private DataOutcome deliver(SourceRoute route, ByteBuffer packet, long now) {
        Prefix address = Prefix.host(IpHeader.destination(packet));
        if (!address.isRoutable()) {
            return DataOutcome.NOT_ANNOUNCED;
        }
        if (database.announced(SearchTarget.anyFor(address.address())) == null) {
            signalling.reportError(route, null, address, now);
            return DataOutcome.NOT_ANNOUNCED;
        }
        outbox.act(new Action.Deliver(packet));
        return DataOutcome.DELIVERED;
    }

    private DataOutcome relay(SourceRoute route, ByteBuffer packet, long now) {
        if (route.visited.length >= SourceRoute.MAX_HOPS || !IpHeader.decrementHopLimit(packet)) {
            return DataOutcome.BROKEN_ROUTE;
        }
        LocalRepair.Step step = database.repair.step(route, database.maxHops());
        if (step == null) {
            step = reroute(route, now);
        } else if (step.repaired() && route.offRouteHops > 0) {
            // The paper's Rule-1: this router is not on the source's route, so the source must hear of this second
            // failure.
            signalling.reportError(route, null, null, now);
        }
        if (step == null) {
            return DataOutcome.BROKEN_ROUTE;
        }
        outbox.act(new Action.Encapsulate(
                step.next().peer(), ByteBuffer.wrap(step.route().encode()), packet));
        return step.repaired() ? DataOutcome.REPAIRED : DataOutcome.RELAYED;
    }

    /**
     * Finds any other path to the destination that avoids the routers visited, and sends a route error whether or not
     * there is one.
     */
    private LocalRepair.@Nullable Step reroute(SourceRoute route, long now) {
        ShortestPaths.Path path = database.paths().to(route.destination);
        int hopsLeft = database.maxHops() - route.visited.length;
        if (path != null && (path.hops() > hopsLeft || path.routers().stream().anyMatch(route::hasVisited))) {
            path = database.pathsAfter(route.visitedRouters()).to(route.destination);
        }
        signalling.reportError(route, path, null, now);
        return path == null
                ? null
                : new LocalRepair.Step(
                        database.firstHop(path),
                        SourceRoute.along(
                                path, route.visitedAnd(self), route.usesRouterIds, path.hops() - 1, route.states),
                        true);
    }
}
