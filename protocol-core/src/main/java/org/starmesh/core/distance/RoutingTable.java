package org.starmesh.core.distance;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.TopologyBuilder;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.prefix.Stub;
import org.starmesh.core.sorted.SortedList;

/** The routes that follow from the distance table: the paper's RT_Update. Immutable. */
final class RoutingTable {
    final Map<RouterId, TracedRoute> routes = new TreeMap<>();
    /** For each destination without a route, a neighbor whose path to it had to be refused. */
    final Map<RouterId, Adjacency> refused = new TreeMap<>();

    private final RouterId self;
    private final Set<RouterId> ownStubs;

    RoutingTable(RouterId self) {
        this.self = self;
        ownStubs = Set.of();
    }

    RoutingTable(RoutingTable previous, DistanceTable distances, Predicate<RouterId> known, OwnPrefixes own) {
        self = previous.self;
        ownStubs = own.stubsOf(self).keySet().stream().map(Stub::id).collect(Collectors.toSet());
        Map<RouterId, Candidate> best = new HashMap<>();
        for (DistanceColumn column : distances.columns()) {
            column.paths.forEach((destination, path) -> {
                Candidate rival = best.get(destination);
                if (rival == null
                        ? isOwn(destination) || !known.test(destination)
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
            routes.put(destination, new TracedRoute(candidate.column(), candidate.path()));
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

    /** The routers that the route's packets visit, from this one on, as far as they are known. */
    List<RouterId> pathOf(TracedChoice choice) {
        if (choice.detour != null) {
            return choice.detour.between(self, choice.announcer.router);
        }
        List<RouterId> path = pathOf(Objects.requireNonNull(routes.get(choice.announcer.id)));
        return choice.announcer.isStub() ? path.subList(0, path.size() - 1) : path;
    }

    /** Whether the destination is this router or one of its stubs. */
    boolean isOwn(RouterId destination) {
        return destination.equals(self) || ownStubs.contains(destination);
    }

    TableReport toTable(TracedAnnouncers announcers, SortedList<Detour> detours) {
        Map<RouterId, TableReport.Entry> entries = new TreeMap<>();
        Map<RouterId, PrefixListing> prefixes = new TreeMap<>();
        for (TracedAnnouncer announcer : announcers.all()) {
            TracedRoute route = routes.get(announcer.id);
            if (!announcer.id.equals(self)) {
                entries.put(
                        announcer.id,
                        new TableReport.Entry(
                                announcer.distance, route == null ? List.of(self) : predecessors(route.path)));
            }
            if (!announcer.listing().equals(PrefixListing.implied(announcer.id))) {
                prefixes.put(announcer.id, announcer.listing());
            }
        }
        return new TableReport(self, entries, prefixes, detours);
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

    /**
     * Holds the last link of each path. A link's cost is a difference of two distances, so one whose head has no route
     * is left out. A stub's prefixes are shown as its owner's.
     */
    Topology toTopology(TracedAnnouncers announcers, List<Prefix> own) {
        TopologyBuilder topology = new TopologyBuilder();
        topology.addNode(self, own);
        announcers.all().stream()
                .filter(announcer -> !announcer.isOwn())
                .collect(Collectors.groupingBy(
                        announcer -> announcer.router,
                        Collectors.flatMapping(
                                announcer -> announcer.offered.all(), Collectors.toCollection(TreeSet::new))))
                .forEach((router, prefixes) -> topology.addNode(router, List.copyOf(prefixes)));
        routes.forEach((destination, route) -> {
            TracedPath before = route.path.before;
            if (!Objects.requireNonNull(announcers.get(destination)).isStub()
                    && (before == null || routes.containsKey(before.end))) {
                int cost = route.distance - (before == null ? 0 : route.column.distanceTo(before.end));
                topology.addEdge(before == null ? self : before.end, destination, new Cost(Math.max(1, cost)), true);
            }
        });
        return topology.build();
    }
}
