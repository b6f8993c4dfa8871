package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.tree.LinkState;

/** A directed link in the topology graph. */
final class Edge {
    final Vertex head;
    final Vertex tail;
    LinkState newest;

    /** These repeat the tail and the newest state, so that Dijkstra reads one object for each link. */
    final int tailIndex;

    int cost;

    /** How many neighbors have it in their trees. Without one, only this router's own links are usable. */
    int users;

    long mentionedAt;

    @Nullable
    Edge nextIn;

    Edge(Vertex head, Vertex tail, LinkState newest) {
        this.head = head;
        this.tail = tail;
        this.newest = newest;
        tailIndex = tail.index;
        cost = newest.cost();
    }
}
