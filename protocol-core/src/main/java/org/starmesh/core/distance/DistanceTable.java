package org.starmesh.core.distance;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** What each neighbor has last reported. */
final class DistanceTable {
    private final Map<RouterId, DistanceColumn> columns = new TreeMap<>();
    /** The same columns, hashed, since checking a path looks up every hop. */
    private final Map<RouterId, DistanceColumn> hashed = new HashMap<>();

    private final Capacity capacity;

    DistanceTable(Capacity capacity) {
        this.capacity = capacity;
    }

    /**
     * Replaces the neighbor's column. If that would pass a limit, it changes nothing and returns the limit's
     * description.
     */
    Optional<String> adopt(Adjacency from, TableReport table) {
        int entries = table.size();
        int destinations = table.entries().size();
        for (DistanceColumn other : columns.values()) {
            if (!other.table.root().equals(from.router())) {
                entries += other.size;
                destinations += other.table.entries().size();
            }
        }
        if (table.entries().size() > capacity.routers() || table.prefixCount() > Capacity.FULL.prefixes()) {
            return Optional.of(capacity.routers() + " routers or " + Capacity.FULL.prefixes() + " prefixes");
        }
        if (entries > capacity.reportedEntries()) {
            return Optional.of(capacity.reportedEntries() + " reported links and prefixes");
        }
        if (destinations > capacity.reportedDestinations()) {
            return Optional.of(capacity.reportedDestinations() + " reported destinations");
        }
        DistanceColumn column = new DistanceColumn(from, table);
        columns.put(from.router(), column);
        hashed.put(from.router(), column);
        return Optional.empty();
    }

    void neighborsChanged(Map<RouterId, Adjacency> adjacencies) {
        columns.keySet().retainAll(adjacencies.keySet());
        hashed.keySet().retainAll(adjacencies.keySet());
        columns.forEach((router, column) -> column.adjacency = Objects.requireNonNull(adjacencies.get(router)));
    }

    @Nullable
    DistanceColumn of(RouterId neighbor) {
        return hashed.get(neighbor);
    }

    /** In the order of the neighbors' ids. */
    Collection<DistanceColumn> columns() {
        return columns.values();
    }

    /**
     * The paper's tag "correct": the path is within the limits, does not lead through this router, and crosses no
     * neighbor whose own report lacks the destination.
     */
    boolean isCorrect(DistanceColumn column, TracedPath path, RouterId self) {
        return path.hops < TracedPath.MAX_HOPS
                && column.distanceAlong(path) <= TableDelta.MAX_DISTANCE
                && !path.anyMatch(router -> {
                    DistanceColumn crossed = of(router);
                    return router.equals(self) || (crossed != null && !crossed.paths.containsKey(path.end));
                });
    }
}
