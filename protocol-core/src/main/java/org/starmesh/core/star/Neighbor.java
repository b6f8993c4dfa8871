package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Limits;
import org.starmesh.core.output.TokenBucket;
import org.starmesh.core.tree.ReportSubscriber;

/** What STAR holds for one adjacent router. */
final class Neighbor {
    private static final int ANSWER_BURST = 64;
    private static final long ANSWER_GAP_MILLIS = 20;

    final Vertex vertex;
    final TokenBucket answers = new TokenBucket(ANSWER_BURST, ANSWER_GAP_MILLIS);

    /** An outdated path can look like a loop for as long as data flows, so this is kept slow. */
    final TokenBucket resynchronizations = new TokenBucket(3, 10_000);

    Adjacency adjacency;
    ReportSubscriber subscriber;

    /** Null until its first report. After its restart, the old report stands until a new one is whole. */
    @Nullable
    TreeView view;

    /** What its report counts towards {@link Limits#REPORTED_ENTRIES}. */
    int entries;

    boolean isLost;

    Neighbor(Vertex vertex, Adjacency adjacency, ReportSubscriber subscriber) {
        this.vertex = vertex;
        this.adjacency = adjacency;
        this.subscriber = subscriber;
    }
}
