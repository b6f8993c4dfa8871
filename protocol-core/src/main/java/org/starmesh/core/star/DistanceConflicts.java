package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.tree.SourceTree;

/**
 * The entries of a neighbor's tree for which one router's reported path leads through the other, although the other
 * does not report the lower distance. They depend on the two reports alone, so they are cached, and there are seldom
 * any.
 *
 * @param routedThroughUs the neighbor's path leads through this router, which is not feasible for the neighbor
 * @param routedThroughNeighbor this router's reported path leads through the neighbor, whose reported distance is
 *     higher
 */
record DistanceConflicts(
        ReportedDistances reportedDistances, List<Integer> routedThroughUs, List<Integer> routedThroughNeighbor) {
    static DistanceConflicts between(ReportedDistances reportedDistances, TreeView neighbor) {
        if (neighbor.conflicts == null || neighbor.conflicts.reportedDistances != reportedDistances) {
            neighbor.conflicts = find(reportedDistances, neighbor);
        }
        return neighbor.conflicts;
    }

    private static DistanceConflicts find(ReportedDistances reportedDistances, TreeView neighbor) {
        SourceTree tree = neighbor.tree;
        int own = tree.entryOf(reportedDistances.view.root.id);
        boolean[] belowUs = new boolean[tree.size()];
        List<Integer> routedThroughUs = new ArrayList<>(0);
        List<Integer> routedThroughNeighbor = new ArrayList<>(0);
        for (int position = 0; position < tree.size(); position++) {
            int entry = tree.parentsFirst(position);
            int parent = tree.parent(entry);
            int destination = neighbor.tails[entry];
            belowUs[entry] = parent == SourceTree.ROOT ? entry == own : belowUs[parent];
            if (belowUs[entry]
                    && entry != own
                    && reportedDistances.isFeasible(neighbor.root, tree.distance(entry), destination)) {
                routedThroughUs.add(entry);
            }
            if (tree.distance(entry) > reportedDistances.distanceTo(destination)
                    && reportedDistances.leadsThrough(neighbor.root, destination)) {
                routedThroughNeighbor.add(entry);
            }
        }
        return new DistanceConflicts(reportedDistances, routedThroughUs, routedThroughNeighbor);
    }
}
