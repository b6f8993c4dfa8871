package org.starmesh.core.nsr;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** Finds where a packet goes next, and repairs its route within two hops of this router. It changes no state. */
final class LocalRepair {

    /** The next router, and the route as that one will get it. */
    record Step(Adjacency next, SourceRoute route, boolean repaired) {}

    private final RouterId self;
    private final NeighborTable neighbors;
    private final LinkGraph graph;

    LocalRepair(RouterId self, NeighborTable neighbors, LinkGraph graph) {
        this.self = self;
        this.neighbors = neighbors;
        this.graph = graph;
    }

    /**
     * Returns null if the next link has failed and Rule-2 finds no repair. If only the link after that has failed and
     * there is no repair, the packet goes on, and the next router deals with it.
     */
    @Nullable
    Step step(SourceRoute route, int maxHops) {
        if (route.ahead.length == 0) {
            // The route has ended short of the destination, because a neighbor id on it has been given to another
            // router.
            return null;
        }
        RouterId first = resolve(route, self, 0);
        Adjacency next = first == null || route.hasVisited(first) ? null : neighbors.get(first);
        if (next != null && !isKnownToFail(route, next.router(), 1)) {
            return onward(route, next, null, 0, false);
        }
        Step repair = detour(route, maxHops);
        return repair != null || next == null ? repair : onward(route, next, null, 0, false);
    }

    /** Rule-2: rejoins the route at the farthest router that is at most two hops away. */
    private @Nullable Step detour(SourceRoute route, int maxHops) {
        RouterId[] routers = resolveAll(route);
        for (int at = routers.length - 1; at >= 0; at--) {
            RouterId rejoin = routers[at];
            if (rejoin == null
                    || rejoin.equals(self)
                    || route.hasVisited(rejoin)
                    || isKnownToFail(route, rejoin, at + 1)) {
                continue;
            }
            Adjacency direct = neighbors.get(rejoin);
            if (direct != null) {
                return onward(route, direct, null, at, true);
            }
            boolean hasRoom = route.visited.length + 1 + routers.length - at <= maxHops;
            Adjacency between = hasRoom
                    ? cheapestBetween(route, rejoin, Arrays.asList(routers).subList(at, routers.length))
                    : null;
            if (between != null) {
                return onward(route, between, graph.arc(between.router(), rejoin), at, true);
            }
        }
        return null;
    }

    private @Nullable Adjacency cheapestBetween(SourceRoute route, RouterId rejoin, List<RouterId> later) {
        Adjacency best = null;
        int bestCost = Integer.MAX_VALUE;
        for (Adjacency neighbor : neighbors.all()) {
            LinkGraph.Arc arc = graph.arc(neighbor.router(), rejoin);
            if (arc != null
                    && arc.works()
                    && (route.usesRouterIds || arc.id != 0)
                    && !route.hasVisited(neighbor.router())
                    && !later.contains(neighbor.router())
                    && neighbor.cost().value() + arc.cost < bestCost) {
                best = neighbor;
                bestCost = neighbor.cost().value() + arc.cost;
            }
        }
        return best;
    }

    /**
     * Builds the step that rejoins the route at index {@code at}: directly, or through {@code next} and its link
     * {@code bridge}.
     */
    private Step onward(SourceRoute route, Adjacency next, LinkGraph.@Nullable Arc bridge, int at, boolean repaired) {
        int added = bridge == null ? 0 : 1;
        int[] ahead = Arrays.copyOfRange(route.ahead, at + 1 - added, route.ahead.length);
        if (bridge != null) {
            ahead[0] = route.usesRouterIds ? bridge.tail.bits() : bridge.id;
        }
        int offRouteHops = Math.max(0, route.offRouteHops - at - 1) + added;
        return new Step(
                next,
                new SourceRoute(
                        route.destination,
                        route.visitedAnd(self),
                        ahead,
                        route.usesRouterIds,
                        offRouteHops,
                        route.states),
                repaired);
    }

    /** The routers ahead, with null where a neighbor id cannot be resolved. The last is always the destination. */
    private @Nullable RouterId[] resolveAll(SourceRoute route) {
        @Nullable RouterId[] routers = new RouterId[route.ahead.length];
        RouterId at = self;
        for (int i = 0; i < routers.length - 1 && at != null; i++) {
            at = resolve(route, at, i);
            routers[i] = at;
        }
        routers[routers.length - 1] = route.destination;
        return routers;
    }

    private @Nullable RouterId resolve(SourceRoute route, RouterId from, int index) {
        int hop = route.ahead[index];
        if (route.usesRouterIds) {
            return new RouterId(hop);
        }
        if (from.equals(self)) {
            return neighbors.routerWithId(hop);
        }
        LinkGraph.Arc arc = graph.arcWithId(from, hop);
        return arc == null ? null : arc.tail;
    }

    /** An unknown link may be newer than this router's graph, so it is assumed to work. */
    private boolean isKnownToFail(SourceRoute route, RouterId from, int index) {
        if (index >= route.ahead.length) {
            return false;
        }
        LinkGraph.Arc arc = route.usesRouterIds
                ? graph.arc(from, new RouterId(route.ahead[index]))
                : graph.arcWithId(from, route.ahead[index]);
        return arc != null && !arc.works();
    }
}
