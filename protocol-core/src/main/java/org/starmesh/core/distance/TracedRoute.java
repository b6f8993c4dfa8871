package org.starmesh.core.distance;

import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** An entry of the routing table that is tagged correct: its path has been traced and has no loop. */
final class TracedRoute {
    final DistanceColumn column;
    final TracedPath path;
    final int distance;

    TracedRoute(DistanceColumn column, TracedPath path) {
        this.column = column;
        this.path = path;
        distance = column.distanceAlong(path);
    }

    RouterId destination() {
        return path.end;
    }

    Adjacency successor() {
        return column.adjacency;
    }
}
