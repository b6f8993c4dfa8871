package org.starmesh.core.distance;

import java.util.Map;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.link.Adjacency;

/** One neighbor's column of the distance table: what it last reported, with the paths traced. */
final class DistanceColumn {
    final TableReport table;
    final Map<RouterId, TracedPath> paths;
    final int size;
    Adjacency adjacency;

    DistanceColumn(Adjacency adjacency, TableReport table) {
        this.adjacency = adjacency;
        this.table = table;
        paths = table.trace();
        size = table.size();
    }

    /** Whether the neighbor itself announces a prefix that answers. */
    boolean announces(SearchTarget target) {
        return new PrefixSet(table.prefixesOf(table.root()).carried()).answers(target);
    }

    /** The path must be one of {@link #paths}. */
    int distanceAlong(TracedPath path) {
        return adjacency.cost().value() + path.distance;
    }

    int distanceTo(RouterId destination) {
        TableReport.Entry entry = table.entries().get(destination);
        return adjacency.cost().value() + (entry == null ? 0 : entry.distance());
    }
}
