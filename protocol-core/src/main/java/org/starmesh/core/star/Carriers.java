package org.starmesh.core.star;

import java.util.Collection;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;

/**
 * Finds the neighbor that will carry a prefix. The next hop towards its router usually does; but that one may decline
 * the prefix, or have no IPv6. Any other feasible neighbor is as safe.
 */
record Carriers(Collection<Neighbor> neighbors, Promises promises) {
    static boolean carries(Neighbor neighbor, Prefix prefix) {
        return neighbor.adjacency.nextHopFor(prefix).isPresent()
                && (neighbor.view == null || Collections.binarySearch(neighbor.view.report.declined(), prefix) < 0);
    }

    /** The cheapest feasible neighbor that carries the prefix towards this announcer, or null. */
    @Nullable
    Neighbor detour(Prefix prefix, Vertex announcer) {
        Neighbor best = null;
        int bestCost = Promises.NONE;
        for (Neighbor neighbor : neighbors) {
            int promise = promiseOf(neighbor, announcer);
            if (promise != Promises.NONE
                    && promises.isFeasible(neighbor.vertex, promise, announcer.index)
                    && carries(neighbor, prefix)) {
                int cost = neighbor.adjacency.cost().value() + promise;
                best = cost < bestCost ? neighbor : best;
                bestCost = Math.min(cost, bestCost);
            }
        }
        return best;
    }

    private static int promiseOf(Neighbor neighbor, Vertex announcer) {
        if (neighbor.vertex == announcer) {
            return 0;
        }
        int entry = neighbor.view == null ? -1 : neighbor.view.tree.entryOf(announcer.id);
        return neighbor.view == null || entry < 0 ? Promises.NONE : neighbor.view.tree.distance(entry);
    }
}
