package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.Announcement;

/** A router in the topology graph. */
final class Vertex {
    final RouterId id;

    /** Its place in the arrays of per-destination values. Reused once the vertex is forgotten. */
    final int index;

    /** A bare array, which spares Dijkstra a cache miss at each router. */
    Edge[] out = {};

    final List<Edge> in = new ArrayList<>(2);
    Announcement announcement;

    Vertex(RouterId id, int index) {
        this.id = id;
        this.index = index;
        announcement = Announcement.implied(id);
    }

    void addOut(Edge edge) {
        out = Arrays.copyOf(out, out.length + 1);
        out[out.length - 1] = edge;
    }
}
