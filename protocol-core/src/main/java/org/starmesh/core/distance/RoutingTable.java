package org.starmesh.core.distance;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.TopologyBuilder;
import org.starmesh.core.tree.Announcement;

/** The routes that follow from the distance table: the paper's RT_Update. Immutable. */
final class RoutingTable {
    final Map<RouterId, TracedRoute> routes = new TreeMap<>();
    /** For each destination without a route, a neighbor whose path to it had to be refused. */
    final Map<RouterId, Adjacency> refused = new TreeMap<>();

    private final RouterId self;

    RoutingTable(RouterId self) {
        this.self = self;
    }

    RoutingTable(RoutingTable previous, DistanceTable distances, Predicate<RouterId> known, Predicate<Prefix> filter) {
        self = previous.self;
        Map<RouterId, Candidate> best = new HashMap<>();
        for (DistanceColumn column : distances.columns()) {
            column.paths.forEach((destination, path) -> {
                Candidate rival = best.get(destination);
                if (rival == null
                        ? destination.equals(self) || !known.test(destination)
                        : !previous.prefers(column, path, rival)) {
                    return;
                }
                if (distances.isCorrect(column, path, self)) {
                    best.put(destination, new Candidate(column, path));
                } else {
                    refused.put(destination, column.adjacency);
                }
            });
        }
        best.forEach((destination, candidate) -> {
            routes.put(destination, new TracedRoute(candidate.column(), candidate.path(), filter));
            refused.remove(destination);
        });
    }

    private record Candidate(DistanceColumn column, TracedPath path) {}

    /** Whether the path beats the rival: it is shorter, or equally long and through the successor in use. */
    private boolean prefers(DistanceColumn column, TracedPath path, Candidate rival) {
        int saving = rival.column().distanceAlong(rival.path()) - column.distanceAlong(path);
        TracedRoute inUse = saving == 0 ? routes.get(path.end) : null;
        return saving > 0 || (inUse != null && inUse.successor().router().equals(column.table.root()));
    }

    /** The routers from this router to the destination. */
    List<RouterId> pathOf(TracedRoute route) {
        return Stream.concat(Stream.of(self), route.path.routers().stream()).toList();
    }

    TableReport toTable(List<Prefix> own) {
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>();
        Map<RouterId, List<Prefix>> prefixes = new TreeMap<>(Map.of(self, own));
        routes.forEach((destination, route) -> {
            entries.put(destination, new TableReport.Entry(route.distance, predecessors(route.path)));
            prefixes.put(destination, route.prefixes);
        });
        prefixes.entrySet()
                .removeIf(each -> each.getValue()
                        .equals(Announcement.implied(each.getKey()).prefixes()));
        return new TableReport(self, entries, prefixes);
    }

    private List<RouterId> predecessors(TracedPath path) {
        Deque<RouterId> hops = new ArrayDeque<>();
        for (TracedPath at = path.before; at != null; at = at.before) {
            hops.addFirst(at.end);
            TracedRoute toHop = routes.get(at.end);
            if (toHop != null && toHop.path == at) {
                return List.copyOf(hops);
            }
        }
        hops.addFirst(self);
        return List.copyOf(hops);
    }

    /** The nearest announcer of each prefix that this node does not announce itself. */
    PrefixTable<TracedRoute> byPrefix(PrefixSet own) {
        PrefixTable<TracedRoute> nearest = new PrefixTable<>();
        for (TracedRoute route : routes.values()) {
            for (Prefix prefix : route.prefixes) {
                TracedRoute rival = nearest.get(prefix);
                if (!own.contains(prefix) && (rival == null || route.distance < rival.distance)) {
                    nearest.put(prefix, route);
                }
            }
        }
        return nearest;
    }

    /**
     * Holds the last link of each path. A link's cost is a difference of two distances, so one whose head has no route
     * is left out.
     */
    Topology toTopology(List<Prefix> own) {
        TopologyBuilder topology = new TopologyBuilder();
        topology.addNode(self, own);
        routes.forEach((destination, route) -> {
            topology.addNode(destination, route.prefixes);
            TracedPath before = route.path.before;
            if (before == null || routes.containsKey(before.end)) {
                int cost = route.distance - (before == null ? 0 : route.column.distanceTo(before.end));
                topology.addEdge(before == null ? self : before.end, destination, new Cost(Math.max(1, cost)), true);
            }
        });
        return topology.build();
    }
}
