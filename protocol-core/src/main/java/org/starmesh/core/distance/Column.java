package org.starmesh.core.distance;

import java.util.Map;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** One neighbor's column of the distance table: what it last reported, with the paths traced. */
final class Column {
    final Table table;
    final Map<RouterId, Path> paths;
    final int size;
    Adjacency adjacency;

    Column(Adjacency adjacency, Table table) {
        this.adjacency = adjacency;
        this.table = table;
        paths = table.trace();
        size = table.size();
    }

    int distanceTo(RouterId destination) {
        Table.Entry entry = table.entries().get(destination);
        return adjacency.cost().value() + (entry == null ? 0 : entry.distance());
    }
}
