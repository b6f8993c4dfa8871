package org.starmesh.core.star;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.tree.LinkState;

/** A directed link in the topology graph. */
final class Edge {
    final Vertex head;
    final Vertex tail;
    LinkState newest;

    /** This field and the next are copies, so that Dijkstra reads one object for each link. */
    final int tailIndex;

    int cost;

    /** How many neighbors have the link in their trees. Another router's link is usable only while this is above 0. */
    int users;

    /** When ageing last found the link in a report; {@code Router.NEVER} if it has been mentioned since. */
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
