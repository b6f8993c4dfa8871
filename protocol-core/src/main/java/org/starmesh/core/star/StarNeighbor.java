package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.link.Adjacency;

/** What STAR holds for one adjacent router. */
final class StarNeighbor {
    final Vertex vertex;
    Adjacency adjacency;

    /**
     * Null until the neighbor's first report. If the neighbor restarts, its old report stands until a new one has fully
     * arrived.
     */
    @Nullable
    TreeView view;

    /** What the neighbor's report counts towards {@link Capacity#reportedEntries}. */
    int entries;

    /** The part of {@link #entries} that its detours count: one for each, and one for each router on it. */
    int detourEntries;

    boolean isLost;

    StarNeighbor(Vertex vertex, Adjacency adjacency) {
        this.vertex = vertex;
        this.adjacency = adjacency;
    }
}
