package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.wire.Limits;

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

    /** What the neighbor's report counts towards {@link Limits#REPORTED_ENTRIES}. */
    int entries;

    /** The part of {@link #entries} that its detours count: one for each, and one for each router on it. */
    int detourEntries;

    boolean isLost;

    StarNeighbor(Vertex vertex, Adjacency adjacency) {
        this.vertex = vertex;
        this.adjacency = adjacency;
    }
}
