package org.starmesh.core.star;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.SourceTree;

/** Chooses the cheapest feasible neighbor for each destination. Its arrays are reused. */
final class NextHops {

    /** Under LORA the next hop in use is kept until another is cheaper by a sixth, or by {@link #MAX_HYSTERESIS}. */
    private static final int HYSTERESIS_DIVISOR = 6;

    private static final int MAX_HYSTERESIS = 3 * Cost.RADIO_HOP.value() / 4;

    private boolean hasHysteresis;
    private @Nullable StarNeighbor[] chosen = {};
    private @Nullable StarNeighbor[] previous = {};
    private int[] costs = {};
    private int[] ranks = {};
    private int[] pathCosts = {};

    void choose(
            Map<RouterId, StarNeighbor> neighbors,
            ReportedDistances reportedDistances,
            FreshTree fresh,
            boolean withHysteresis) {
        hasHysteresis = withHysteresis;
        if (costs.length < fresh.capacity()) {
            int size = fresh.capacity();
            chosen = Arrays.copyOf(chosen, size);
            previous = new StarNeighbor[size];
            costs = new int[size];
            ranks = new int[size];
            pathCosts = new int[size];
        }
        System.arraycopy(chosen, 0, previous, 0, chosen.length);
        Arrays.fill(chosen, null);
        Arrays.fill(costs, ReportedDistances.NONE);
        Arrays.fill(ranks, ReportedDistances.NONE);
        for (StarNeighbor neighbor : neighbors.values()) {
            offer(neighbor, neighbor.vertex.index, neighbor.adjacency.cost().value());
            if (neighbor.view != null) {
                offerTree(neighbor, neighbor.view, reportedDistances);
            }
        }
        // A destination without a feasible neighbor is about to be reported under LORA-3. Until then it follows the
        // fresh tree.
        for (int index = 0; index < chosen.length; index++) {
            if (chosen[index] == null && fresh.isDestination(index)) {
                chosen[index] = neighbors.get(fresh.firstHopTo(fresh.destination(index)).id);
            }
        }
    }

    /**
     * Reported distances decide which neighbors are feasible. Any of those is safe, so the newest known costs choose
     * among them.
     */
    private void offerTree(StarNeighbor neighbor, TreeView view, ReportedDistances reportedDistances) {
        SourceTree tree = view.tree;
        int firstHop = neighbor.adjacency.cost().value();
        for (int position = 0; position < tree.size(); position++) {
            int entry = tree.parentsFirst(position);
            int parent = tree.parent(entry);
            int destination = view.tails[entry];
            int cost = (parent == SourceTree.ROOT ? firstHop : pathCosts[parent]) + view.currentCosts[entry];
            pathCosts[entry] = cost;
            if (cost - MAX_HYSTERESIS <= ranks[destination]
                    && reportedDistances.isFeasible(neighbor.vertex, tree.distance(entry), destination)) {
                offer(neighbor, destination, cost);
            }
        }
    }

    private void offer(StarNeighbor neighbor, int destination, int cost) {
        boolean inUse = previous[destination] == neighbor;
        int rank = inUse ? rankInUse(cost) : cost;
        if (rank < ranks[destination] || (rank == ranks[destination] && inUse)) {
            ranks[destination] = rank;
            costs[destination] = cost;
            chosen[destination] = neighbor;
        }
    }

    /** What another neighbor must undercut to replace the next hop in use, which has this cost. */
    int rankInUse(int cost) {
        return hasHysteresis ? cost - Math.min(MAX_HYSTERESIS, cost / HYSTERESIS_DIVISOR) : cost;
    }

    /** The cost by which {@link #choose} ranks the neighbor, or {@link ReportedDistances#NONE} if it has no path. */
    static int costThrough(StarNeighbor neighbor, Vertex destination) {
        int cost = neighbor.adjacency.cost().value();
        TreeView view = neighbor.view;
        if (neighbor.vertex == destination) {
            return cost;
        } else if (view == null || !view.tree.reaches(destination.id)) {
            return ReportedDistances.NONE;
        }
        for (int entry = view.tree.entryOf(destination.id); entry != SourceTree.ROOT; entry = view.tree.parent(entry)) {
            cost += view.currentCosts[entry];
        }
        return cost;
    }

    /** The destination must be in the fresh tree, and not be one of this router's stubs. */
    StarNeighbor to(int destination) {
        return Objects.requireNonNull(chosen[destination]);
    }

    /** The cost through the chosen neighbor, or {@link ReportedDistances#NONE} if no neighbor is feasible. */
    int feasibleCost(Vertex destination) {
        return costs[destination.index];
    }
}
