package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;

/** Dijkstra's algorithm from this router, over its own links and the graph. */
final class ShortestPaths {

    /** The last link of a path. The id is the predecessor's name for the router. */
    record Reached(RouterId router, @Nullable Reached before, int id, int distance, int hops) {

        /** From the router after the root. */
        List<Reached> steps() {
            List<Reached> steps = new ArrayList<>();
            for (Reached at = this; at != null && at.hops > 0; at = at.before) {
                steps.add(at);
            }
            Collections.reverse(steps);
            return steps;
        }

        /** From the root. */
        List<RouterId> routers() {
            List<RouterId> routers = before == null ? new ArrayList<>() : before.routers();
            routers.add(router);
            return routers;
        }
    }

    private final Map<RouterId, Reached> cheapest;
    private final Map<RouterId, Reached> shortest;
    private final int mostHops;

    ShortestPaths(RouterId self, NeighborTable neighbors, LinkGraph graph, Set<RouterId> avoided, int mostHops) {
        this.mostHops = mostHops;
        cheapest = search(self, neighbors, graph, avoided, Comparator.comparingInt(Reached::distance));
        shortest = cheapest.values().stream().anyMatch(path -> path.hops() > mostHops)
                ? search(
                        self,
                        neighbors,
                        graph,
                        avoided,
                        Comparator.comparingInt(Reached::hops).thenComparingInt(Reached::distance))
                : Map.of();
    }

    private static Map<RouterId, Reached> search(
            RouterId self, NeighborTable neighbors, LinkGraph graph, Set<RouterId> avoided, Comparator<Reached> order) {
        Reached root = new Reached(self, null, 0, 0, 0);
        Map<RouterId, Reached> settled = new HashMap<>(Map.of(self, root));
        PriorityQueue<Reached> frontier = new PriorityQueue<>(order.thenComparing(Reached::router));
        neighbors.links().forEach(link -> frontier.add(new Reached(link.tail(), root, link.id(), link.cost(), 1)));
        while (!frontier.isEmpty()) {
            Reached next = frontier.remove();
            if (!avoided.contains(next.router()) && settled.putIfAbsent(next.router(), next) == null) {
                for (LinkGraph.Arc arc : graph.arcsOf(next.router())) {
                    if (arc.works() && !settled.containsKey(arc.tail)) {
                        frontier.add(new Reached(arc.tail, next, arc.id, next.distance() + arc.cost, next.hops() + 1));
                    }
                }
            }
        }
        return settled;
    }

    /** The cheapest path, or the one with the fewest hops if that has too many. Null for this router itself. */
    @Nullable
    Reached to(RouterId router) {
        Reached path = cheapest.get(router);
        path = path != null && path.hops() > mostHops ? shortest.get(router) : path;
        return path == null || path.hops() > mostHops || path.hops() == 0 ? null : path;
    }
}
