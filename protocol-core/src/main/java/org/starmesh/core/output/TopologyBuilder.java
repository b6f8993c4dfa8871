package org.starmesh.core.output;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;

/** Gathers a {@link Topology} in any order. */
public final class TopologyBuilder {
    private final Map<RouterId, List<Prefix>> nodes = new TreeMap<>();
    private final List<Topology.Edge> edges = new ArrayList<>();

    /** If the router has been added already, the prefixes are added to those that it has. */
    public void addNode(RouterId router, List<Prefix> prefixes) {
        nodes.computeIfAbsent(router, _router -> new ArrayList<>()).addAll(prefixes);
    }

    /** Also adds the routers at both ends. */
    public void addEdge(RouterId from, RouterId to, Cost cost, boolean inSourceTree) {
        addNode(from, List.of());
        addNode(to, List.of());
        edges.add(new Topology.Edge(from, to, cost, inSourceTree));
    }

    public boolean hasNode(RouterId router) {
        return nodes.containsKey(router);
    }

    public Topology build() {
        return new Topology(
                nodes.entrySet().stream()
                        .map(node -> new Topology.Node(node.getKey(), List.copyOf(node.getValue())))
                        .toList(),
                edges.stream()
                        .sorted(Comparator.comparing(Topology.Edge::from).thenComparing(Topology.Edge::to))
                        .toList());
    }
}
