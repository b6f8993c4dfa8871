package org.starmesh.core.star;

import java.util.Collection;
import java.util.Collections;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;

/**
 * Finds another neighbor for a prefix that the next hop towards its announcer does not carry, because that next hop
 * declines the prefix or its link has no IPv6. Any other feasible neighbor is just as free of loops.
 */
record PrefixDetours(Collection<StarNeighbor> neighbors, ReportedDistances reportedDistances) {
    static boolean carries(StarNeighbor neighbor, Prefix prefix) {
        return neighbor.adjacency.nextHopFor(prefix).isPresent()
                && (neighbor.view == null || Collections.binarySearch(neighbor.view.report.declined(), prefix) < 0);
    }

    /** The cheapest feasible neighbor that carries the prefix towards this announcer, or null. */
    @Nullable
    StarNeighbor detour(Prefix prefix, Vertex announcer) {
        StarNeighbor best = null;
        int bestCost = ReportedDistances.NONE;
        for (StarNeighbor neighbor : neighbors) {
            int reportedDistance = reportedDistance(neighbor, announcer);
            if (reportedDistance != ReportedDistances.NONE
                    && reportedDistances.isFeasible(neighbor.vertex, reportedDistance, announcer.index)
                    && carries(neighbor, prefix)) {
                int cost = neighbor.adjacency.cost().value() + reportedDistance;
                best = cost < bestCost ? neighbor : best;
                bestCost = Math.min(cost, bestCost);
            }
        }
        return best;
    }

    private static int reportedDistance(StarNeighbor neighbor, Vertex announcer) {
        if (neighbor.vertex == announcer) {
            return 0;
        }
        int entry = neighbor.view == null ? -1 : neighbor.view.tree.entryOf(announcer.id);
        return neighbor.view == null || entry < 0 ? ReportedDistances.NONE : neighbor.view.tree.distance(entry);
    }
}
