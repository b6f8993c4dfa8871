package org.starmesh.core.star;

import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.prefix.Stub;
import org.starmesh.core.tree.Announcement;

/** A router or a {@link Stub} in the topology graph. */
final class Vertex {
    final RouterId id;

    /** The vertex's index in the arrays of per-destination values. It is reused once the vertex is erased. */
    final int index;

    /** The outgoing links, in a plain array, which spares Dijkstra a cache miss at each router. */
    Edge[] out = {};

    /** The first incoming link; the others are chained by {@link Edge#nextIn}. */
    @Nullable
    Edge firstIn;

    Announcement announcement;

    /** The router behind which this stub lies. A router is its own owner. */
    Vertex owner = this;

    /** The cost of the link from its owner, if this is a stub. */
    int stubCost;

    Vertex(RouterId id, int index) {
        this.id = id;
        this.index = index;
        announcement = Announcement.implied(id);
    }

    boolean isStub() {
        return owner != this;
    }

    @Nullable
    Edge linkFrom(RouterId head) {
        Edge edge = firstIn;
        while (edge != null && edge.head.id.bits() != head.bits()) {
            edge = edge.nextIn;
        }
        return edge;
    }

    void addIn(Edge edge) {
        edge.nextIn = firstIn;
        firstIn = edge;
    }

    void removeLinks(Set<Edge> erased) {
        out = Arrays.stream(out).filter(edge -> !erased.contains(edge)).toArray(Edge[]::new);
        Edge edge = firstIn;
        firstIn = null;
        while (edge != null) {
            Edge next = edge.nextIn;
            if (!erased.contains(edge)) {
                addIn(edge);
            }
            edge = next;
        }
    }

    void addOut(Edge edge) {
        out = Arrays.copyOf(out, out.length + 1);
        out[out.length - 1] = edge;
    }
}
