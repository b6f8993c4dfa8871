package org.starmesh.core.star;

import java.util.Arrays;
import org.starmesh.core.tree.SourceTree;

/**
 * The tree that this router last reported, and its distance to each destination. Neighbors judge feasibility by these
 * distances, so this router must too, even when it knows better ones.
 */
final class ReportedDistances {
    static final int NONE = Integer.MAX_VALUE;

    final TreeView view;
    private final int[] entries;
    private final int[] distances;
    private final int[] firstHops;

    ReportedDistances(TreeView view, int capacity) {
        this.view = view;
        entries = new int[capacity];
        distances = new int[capacity];
        firstHops = new int[capacity];
        Arrays.fill(entries, -1);
        Arrays.fill(distances, NONE);
        for (int position = 0; position < view.tails.length; position++) {
            int entry = view.tree.parentsFirst(position);
            int parent = view.tree.parent(entry);
            firstHops[view.tails[entry]] =
                    parent == SourceTree.ROOT ? view.tails[entry] : firstHops[view.tails[parent]];
            entries[view.tails[entry]] = entry;
            distances[view.tails[entry]] = view.tree.distance(entry);
        }
    }

    /** Negative if the destination was not reported. */
    int entryOf(int destination) {
        return destination < entries.length ? entries[destination] : -1;
    }

    int distanceTo(int destination) {
        return destination < distances.length ? distances[destination] : NONE;
    }

    /** The destination must have been reported. */
    boolean leadsThrough(Vertex neighbor, int destination) {
        return firstHops[destination] == neighbor.index;
    }

    boolean uses(Edge edge) {
        int entry = entryOf(edge.tailIndex);
        return entry >= 0 && view.edges[entry] == edge;
    }

    /**
     * The feasibility condition: the neighbor's reported distance is below this router's, or equal with a lower id.
     * That pair falls at each hop along feasible neighbors, so no path along them can loop.
     */
    boolean isFeasible(Vertex neighbor, int neighborDistance, int destination) {
        int mine = distanceTo(destination);
        return neighborDistance < mine || (neighborDistance == mine && neighbor.id.compareTo(view.root.id) < 0);
    }
}
