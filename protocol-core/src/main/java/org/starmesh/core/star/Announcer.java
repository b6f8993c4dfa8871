package org.starmesh.core.star;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.sorted.SortedList;

/** A reachable router or stub, as its routes were last computed. */
final class Announcer {
    final Vertex vertex;

    /** The list of announcers for every prefix that only this one announces. */
    final List<Announcer> alone = List.of(this);

    /** Null for this router's own stub. */
    @Nullable
    StarNeighbor nextHop;

    int reportedDistance;
    SortedList<Prefix> prefixes = SortedList.empty();

    Announcer(Vertex vertex) {
        this.vertex = vertex;
    }

    /** The router that filters and operators know it by. */
    RouterId router() {
        return vertex.owner.id;
    }

    boolean isOwn() {
        return nextHop == null;
    }
}
