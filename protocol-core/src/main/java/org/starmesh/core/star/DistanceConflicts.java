package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.tree.SourceTree;

/**
 * The entries of a neighbor's tree on which its report and ours disagree about who is nearer. They depend on those two
 * reports alone, so they are found once, and there are seldom any.
 *
 * @param routedThroughUs it routes through this router, whose promise is not below its own
 * @param routedThroughNeighbor this router's reported path leads through it, although its promise is higher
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
