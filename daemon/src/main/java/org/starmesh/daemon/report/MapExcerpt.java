package org.starmesh.daemon.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.status.Snapshot;

/**
 * As much of a snapshot as a browser can draw, however large the mesh is.
 *
 * @param routes at most one to each router: the route to the address that is its id, or else its first route
 */
record MapExcerpt(Topology topology, List<RouteStatus> routes) {
    private static final int MAX_ROUTERS = 1000;
    private static final int MAX_LINKS = 4000;
    private static final int MAX_PREFIXES_EACH = 32;

    static MapExcerpt of(Snapshot snapshot) {
        Set<RouterId> shown = nearestFirst(snapshot).stream().limit(MAX_ROUTERS).collect(Collectors.toSet());
        List<Topology.Node> nodes = snapshot.topology().nodes().stream()
                .filter(node -> shown.contains(node.id()))
                .map(node -> new Topology.Node(node.id(), limitPrefixes(node.prefixes())))
                .toList();
        List<Topology.Edge> edges = snapshot.topology().edges().stream()
                .filter(edge -> shown.contains(edge.from()) && shown.contains(edge.to()))
                .sorted(Comparator.comparing(edge -> !edge.inSourceTree()))
                .limit(MAX_LINKS)
                .toList();
        return new MapExcerpt(new Topology(nodes, edges), oneRouteToEach(shown, snapshot.routes()));
    }

    /** Default routes are kept first, since the map recognizes a gateway by them. */
    private static List<Prefix> limitPrefixes(List<Prefix> prefixes) {
        return prefixes.stream()
                .sorted(Comparator.comparing(prefix -> prefix.length() > 0))
                .limit(MAX_PREFIXES_EACH)
                .toList();
    }

    /** Counts the routers, links and prefixes that the excerpt leaves out. */
    Map<String, Long> omittedFrom(Topology whole) {
        return new TreeMap<>(Map.of(
                "routers", (long) whole.nodes().size() - topology.nodes().size(),
                "links", (long) whole.edges().size() - topology.edges().size(),
                "prefixes", prefixCount(whole) - prefixCount(topology)));
    }

    private static long prefixCount(Topology topology) {
        return topology.nodes().stream()
                .mapToLong(node -> node.prefixes().size())
                .sum();
    }

    /** Orders the routers by hops along the source tree, so that cutting the list never cuts the path to a router that stays. */
    private static Set<RouterId> nearestFirst(Snapshot snapshot) {
        Map<RouterId, List<Topology.Edge>> branches = snapshot.topology().edges().stream()
                .filter(Topology.Edge::inSourceTree)
                .collect(Collectors.groupingBy(Topology.Edge::from));
        List<RouterId> queue = new ArrayList<>(snapshot.id().stream().toList());
        Set<RouterId> ordered = new LinkedHashSet<>(queue);
        for (int next = 0; next < queue.size(); next++) {
            for (Topology.Edge branch : branches.getOrDefault(queue.get(next), List.of())) {
                if (ordered.add(branch.to())) {
                    queue.add(branch.to());
                }
            }
        }
        snapshot.topology().nodes().forEach(node -> ordered.add(node.id()));
        return ordered;
    }

    private static List<RouteStatus> oneRouteToEach(Set<RouterId> routers, List<RouteStatus> routes) {
        Map<RouterId, RouteStatus> chosen = new TreeMap<>();
        for (RouteStatus status : routes) {
            RouterId end = status.path().get(status.path().size() - 1);
            boolean toId = status.route().prefix().equals(Prefix.host(Address.ipv4(end.bits())));
            if (routers.contains(end) && (toId || !chosen.containsKey(end))) {
                chosen.put(end, status);
            }
        }
        return List.copyOf(chosen.values());
    }
}
