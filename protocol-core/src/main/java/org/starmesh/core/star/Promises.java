package org.starmesh.core.star;

import java.util.Arrays;

/** The tree last reported, and the distance to each destination that it lets the neighbors count on. */
final class Promises {
    static final int NONE = Integer.MAX_VALUE;

    final TreeView view;
    private final int[] entries;

    Promises(TreeView view, int capacity) {
        this.view = view;
        entries = new int[capacity];
        Arrays.fill(entries, -1);
        for (int entry = 0; entry < view.edges.length; entry++) {
            entries[view.edges[entry].tail.index] = entry;
        }
    }

    /** Negative if the destination was not reported. */
    int entryOf(Vertex destination) {
        return destination.index < entries.length ? entries[destination.index] : -1;
    }

    int distanceTo(Vertex destination) {
        int entry = entryOf(destination);
        return entry < 0 ? NONE : view.tree.distance(entry);
    }

    boolean uses(Edge edge) {
        int entry = entryOf(edge.tail);
        return entry >= 0 && view.edges[entry] == edge;
    }

    /**
     * Whether a neighbor's promise is below this router's, ids breaking ties. That order falls at each hop along
     * feasible neighbors, so no walk along them can loop.
     */
    boolean isFeasible(Vertex neighbor, int itsPromise, Vertex destination) {
        int mine = distanceTo(destination);
        return itsPromise < mine || (itsPromise == mine && neighbor.id.compareTo(view.root.id) < 0);
    }
}
