package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.tree.SourceTree;

/**
 * The entries of a neighbor's tree on which its report and ours disagree about who is nearer. They depend on those two
 * reports alone, so they are found once, and there are seldom any.
 *
 * @param countingOnUs it routes through this router, whose promise is not below its own
 * @param countedOn this router's reported path leads through it, although its promise is higher
 */
record Standoff(Promises promises, List<Integer> countingOnUs, List<Integer> countedOn) {
    static Standoff between(Promises promises, TreeView neighbor) {
        if (neighbor.standoff == null || neighbor.standoff.promises != promises) {
            neighbor.standoff = find(promises, neighbor);
        }
        return neighbor.standoff;
    }

    private static Standoff find(Promises promises, TreeView neighbor) {
        SourceTree tree = neighbor.tree;
        int own = tree.entryOf(promises.view.root.id);
        boolean[] belowUs = new boolean[tree.size()];
        List<Integer> countingOnUs = new ArrayList<>(0);
        List<Integer> countedOn = new ArrayList<>(0);
        for (int position = 0; position < tree.size(); position++) {
            int entry = tree.parentsFirst(position);
            int parent = tree.parent(entry);
            int destination = neighbor.tails[entry];
            belowUs[entry] = parent == SourceTree.ROOT ? entry == own : belowUs[parent];
            if (belowUs[entry]
                    && entry != own
                    && promises.isFeasible(neighbor.root, tree.distance(entry), destination)) {
                countingOnUs.add(entry);
            }
            if (tree.distance(entry) > promises.distanceTo(destination)
                    && promises.leadsThrough(neighbor.root, destination)) {
                countedOn.add(entry);
            }
        }
        return new Standoff(promises, countingOnUs, countedOn);
    }
}
