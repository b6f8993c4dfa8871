package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.wire.Limits;

/** What STAR holds for one adjacent router. */
final class StarNeighbor {
    final Vertex vertex;
    Adjacency adjacency;

    /** Null until its first report. After its restart, the old report stands until a new one is whole. */
    @Nullable
    TreeView view;

    /** What its report counts towards {@link Limits#REPORTED_ENTRIES}. */
    int entries;

    boolean isLost;

    StarNeighbor(Vertex vertex, Adjacency adjacency) {
        this.vertex = vertex;
        this.adjacency = adjacency;
    }
}
