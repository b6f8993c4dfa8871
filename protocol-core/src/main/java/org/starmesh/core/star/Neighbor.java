package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.tree.ReportSubscriber;

/** What STAR holds for one adjacent router. */
final class Neighbor {
    final Vertex vertex;
    Adjacency adjacency;
    ReportSubscriber subscriber;

    /** Null until its first report. After its restart, the old report stands until a new one is whole. */
    @Nullable
    TreeView view;

    long resynchronizedAt = -Router.NEVER;

    Neighbor(Vertex vertex, Adjacency adjacency, ReportSubscriber subscriber) {
        this.vertex = vertex;
        this.adjacency = adjacency;
        this.subscriber = subscriber;
    }
}
