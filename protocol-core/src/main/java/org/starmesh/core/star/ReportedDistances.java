package org.starmesh.core.star;

import java.util.Arrays;
import org.starmesh.core.tree.SourceTree;

/** The tree last reported, and the distance to each destination that it lets the neighbors count on. */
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
     * Whether a neighbor's promise is below this router's, ids breaking ties. That order falls at each hop along
     * feasible neighbors, so no walk along them can loop.
     */
    boolean isFeasible(Vertex neighbor, int neighborDistance, int destination) {
        int mine = distanceTo(destination);
        return neighborDistance < mine || (neighborDistance == mine && neighbor.id.compareTo(view.root.id) < 0);
    }
}
