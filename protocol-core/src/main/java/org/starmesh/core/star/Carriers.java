package org.starmesh.core.star;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.detour.Detours;

/** Reads from the neighbors' reports which of them would carry a prefix, and to which announcer. */
record Carriers(Map<RouterId, StarNeighbor> neighbors, ReportedDistances reportedDistances) {
    /**
     * Whether the neighbor can be the next hop of an ordinary route. The first release never declines a source-specific
     * prefix, since it does not know it, so such a prefix must be listed in the neighbor's report.
     */
    static boolean carries(StarNeighbor neighbor, Prefix prefix, Announcer announcer) {
        TreeView view = neighbor.view;
        if (neighbor.adjacency.nextHopFor(prefix).isEmpty()
                || (view != null && view.report.declined().has(prefix))) {
            return false;
        }
        return !prefix.isSourceSpecific() || (view != null && view.report.lists(announcer.vertex.id, prefix));
    }

    /** The cheapest neighbor that passes the test and is feasible, and so as free of loops as the usual one; or null. */
    @Nullable
    StarNeighbor cheapestFeasible(Vertex announcer, Predicate<StarNeighbor> isSuitable) {
        StarNeighbor best = null;
        int bestCost = ReportedDistances.NONE;
        for (StarNeighbor neighbor : neighbors.values()) {
            if (isFeasible(neighbor, announcer) && isSuitable.test(neighbor)) {
                int cost = reportedCost(neighbor, announcer);
                best = cost < bestCost ? neighbor : best;
                bestCost = Math.min(cost, bestCost);
            }
        }
        return best;
    }

    boolean isFeasible(StarNeighbor neighbor, Vertex announcer) {
        int distance = reportedDistance(neighbor, announcer);
        return distance != ReportedDistances.NONE
                && reportedDistances.isFeasible(neighbor.vertex, distance, announcer.index);
    }

    /** The link's cost and the neighbor's reported distance, or {@link ReportedDistances#NONE} if it has no path. */
    static int reportedCost(StarNeighbor neighbor, Vertex announcer) {
        int distance = reportedDistance(neighbor, announcer);
        return distance == ReportedDistances.NONE
                ? distance
                : neighbor.adjacency.cost().value() + distance;
    }

    Map<RouterId, Detours.NeighborOffer> offers(Prefix prefix, List<Announcer> announcers) {
        Map<RouterId, Detours.NeighborOffer> offers = new LinkedHashMap<>();
        neighbors.forEach((id, neighbor) ->
                offers.put(id, new Detours.NeighborOffer(neighbor.adjacency, offerOf(neighbor, prefix, announcers))));
        return offers;
    }

    /** The neighbor's detour if it declines the prefix, and otherwise its nearest announcer. Null if it has neither. */
    static @Nullable DetourPath offerOf(StarNeighbor neighbor, Prefix prefix, List<Announcer> announcers) {
        TreeView view = neighbor.view;
        if (view != null && view.report.declined().has(prefix)) {
            return Detour.find(view.report.detours(), prefix);
        }
        DetourPath nearest = null;
        // The announcers are in the order of their ids, so a tie goes to the lower id, as it does at the neighbor.
        for (Announcer announcer : announcers) {
            int distance = reportedDistance(neighbor, announcer.vertex);
            if (distance < (nearest == null ? ReportedDistances.NONE : nearest.distance())
                    && (view == null || view.report.lists(announcer.vertex.id, prefix))) {
                nearest = DetourPath.ordinary(announcer.vertex.id, distance);
            }
        }
        return nearest;
    }

    static int reportedDistance(StarNeighbor neighbor, Vertex announcer) {
        if (neighbor.vertex == announcer) {
            return 0;
        }
        int entry = neighbor.view == null ? -1 : neighbor.view.tree.entryOf(announcer.id);
        return neighbor.view == null || entry < 0 ? ReportedDistances.NONE : neighbor.view.tree.distance(entry);
    }
}
