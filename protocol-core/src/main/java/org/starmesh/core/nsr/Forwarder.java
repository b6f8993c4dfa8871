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
import org.starmesh.core.demand.Target;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.MalformedException;

/** The path of a data packet through the router: in at its source, on at a relay, and out at its destination. */
final class Forwarder {
    private static final long FULL_ADDRESSES_MILLIS = 5000;

    /** A packet of this size leaves room for link state on any link. */
    private static final int TEACHING_PACKET_BYTES = 1280 - 2 - SourceRoute.MAX_HOPS * SourceRoute.STATE_BYTES;

    /** A path's usual header, kept while the path stays. */
    private record Prepared(ShortestPaths.Reached path, Peer next, ByteBuffer header, long until) {}

    private final RouterId self;
    private final Knowledge knowledge;
    private final Signalling signalling;
    private final Outbox outbox;
    private final Map<RouterId, Prepared> prepared = new HashMap<>();

    Forwarder(Knowledge knowledge, Signalling signalling, Outbox outbox) {
        self = knowledge.self;
        this.knowledge = knowledge;
        this.signalling = signalling;
        this.outbox = outbox;
    }

    /** Returns false if there is no route. */
    @SuppressWarnings("ReferenceEquality")
    boolean originate(Target target, ByteBuffer packet, long now) {
        Knowledge.Way way = knowledge.wayTo(target);
        if (way == null) {
            return false;
        }
        ShortestPaths.Reached path = way.path();
        Prepared usual = prepared.get(path.router());
        boolean spellsOut = usual == null || now >= usual.until();
        if (usual == null || spellsOut || usual.path() != path) {
            prepared.values().removeIf(each -> now >= each.until());
            Peer next = knowledge.firstHop(path).peer();
            usual = new Prepared(
                    path,
                    next,
                    header(path, false, null),
                    usual == null || spellsOut ? now + FULL_ADDRESSES_MILLIS : usual.until());
            prepared.put(path.router(), usual);
        }
        knowledge.used(way.prefix(), now);
        boolean teaches = spellsOut && trustsData() && packet.remaining() <= TEACHING_PACKET_BYTES;
        ByteBuffer header = spellsOut
                ? header(path, true, teaches ? List.of() : null)
                : usual.header().duplicate();
        outbox.act(new Action.Encapsulate(usual.next(), header, packet));
        outbox.tally().data(DataOutcome.ENCAPSULATED);
        return true;
    }

    private ByteBuffer header(ShortestPaths.Reached path, boolean full, @Nullable List<Nls> states) {
        return ByteBuffer.wrap(SourceRoute.along(path, new int[] {self.bits()}, full, 0, states)
                .encode());
    }

    /** Data is not signed, so where there are keys it must teach nothing. */
    private boolean trustsData() {
        return knowledge.settings().keyring().acceptsUnsigned();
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
        knowledge.learn(states, now);
        List<Nls> more = new ArrayList<>(states);
        more.add(knowledge.neighbors.state(now).only(List.of(from.router())));
        return more;
    }

    private DataOutcome deliver(SourceRoute route, ByteBuffer packet, long now) {
        Prefix address = Prefix.host(IpHeader.destination(packet));
        if (!address.isRoutable()) {
            return DataOutcome.NOT_ANNOUNCED;
        }
        if (knowledge.announced(Target.anyFor(address.address())) == null) {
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
        LocalRepair.Step step = knowledge.repair.step(route, knowledge.mostHops());
        if (step == null) {
            step = reroute(route, now);
        } else if (step.repaired() && route.strangers > 0) {
            // Rule-1: the source does not know that its packets come this way, and must hear of a second failure.
            signalling.reportError(route, null, null, now);
        }
        if (step == null) {
            return DataOutcome.BROKEN_ROUTE;
        }
        outbox.act(new Action.Encapsulate(
                step.next().peer(), ByteBuffer.wrap(step.route().encode()), packet));
        return step.repaired() ? DataOutcome.REPAIRED : DataOutcome.RELAYED;
    }

    /** Any other path to the destination that avoids the routers behind. The source is told either way. */
    private LocalRepair.@Nullable Step reroute(SourceRoute route, long now) {
        ShortestPaths.Reached path = knowledge.paths().to(route.destination);
        int hopsLeft = knowledge.mostHops() - route.visited.length;
        if (path != null && (path.hops() > hopsLeft || path.routers().stream().anyMatch(route::hasVisited))) {
            path = knowledge.pathsAfter(route.visitedRouters()).to(route.destination);
        }
        signalling.reportError(route, path, null, now);
        return path == null
                ? null
                : new LocalRepair.Step(
                        knowledge.firstHop(path),
                        SourceRoute.along(path, route.visitedAnd(self), route.full, path.hops() - 1, route.states),
                        true);
    }
}
