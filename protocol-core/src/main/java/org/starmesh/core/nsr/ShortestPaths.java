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

    /**
     * A path from this router, as a linked list from its end. The id is the neighbor id of {@code router} at the router
     * before it.
     */
    record Path(RouterId router, @Nullable Path before, int id, int distance, int hops) {

        /** The paths to each router on this path, starting with the first hop. */
        List<Path> steps() {
            List<Path> steps = new ArrayList<>();
            for (Path at = this; at != null && at.hops > 0; at = at.before) {
                steps.add(at);
            }
            Collections.reverse(steps);
            return steps;
        }

        /** The routers on the path, starting with this router. */
        List<RouterId> routers() {
            List<RouterId> routers = before == null ? new ArrayList<>() : before.routers();
            routers.add(router);
            return routers;
        }
    }

    private final Map<RouterId, Path> cheapest;
    private final Map<RouterId, Path> shortest;
    private final int maxHops;

    ShortestPaths(RouterId self, List<Nls.Lsi> firstHops, LinkGraph graph, Set<RouterId> avoided, int maxHops) {
        this.maxHops = maxHops;
        cheapest = search(self, firstHops, graph, avoided, Comparator.comparingInt(Path::distance));
        shortest = cheapest.values().stream().anyMatch(path -> path.hops() > maxHops)
                ? search(
                        self,
                        firstHops,
                        graph,
                        avoided,
                        Comparator.comparingInt(Path::hops).thenComparingInt(Path::distance))
                : Map.of();
    }

    private static Map<RouterId, Path> search(
            RouterId self, List<Nls.Lsi> firstHops, LinkGraph graph, Set<RouterId> avoided, Comparator<Path> order) {
        Path root = new Path(self, null, 0, 0, 0);
        Map<RouterId, Path> settled = new HashMap<>(Map.of(self, root));
        PriorityQueue<Path> frontier = new PriorityQueue<>(order.thenComparing(Path::router));
        firstHops.forEach(link -> frontier.add(new Path(link.tail(), root, link.id(), link.cost(), 1)));
        while (!frontier.isEmpty()) {
            Path next = frontier.remove();
            if (!avoided.contains(next.router()) && settled.putIfAbsent(next.router(), next) == null) {
                for (LinkGraph.Arc arc : graph.arcsOf(next.router())) {
                    if (arc.works() && !settled.containsKey(arc.tail)) {
                        frontier.add(new Path(arc.tail, next, arc.id, next.distance() + arc.cost, next.hops() + 1));
                    }
                }
            }
        }
        return settled;
    }

    /**
     * The cheapest path or, if that has too many hops, the path with the fewest. Null if that has too many as well, and
     * for this router itself.
     */
    @Nullable
    Path to(RouterId router) {
        Path path = cheapest.get(router);
        path = path != null && path.hops() > maxHops ? shortest.get(router) : path;
        return path == null || path.hops() > maxHops || path.hops() == 0 ? null : path;
    }
}
