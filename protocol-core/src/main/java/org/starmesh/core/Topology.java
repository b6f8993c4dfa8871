package org.starmesh.core;

import java.util.List;

/** The routers and directed links that one router knows, ordered by id. Both ends of each edge are among the nodes. */
public record Topology(List<Node> nodes, List<Edge> edges) {
    /** A router and the prefixes that it announces. */
    public record Node(RouterId id, List<Prefix> prefixes) {}

    /** A directed link. */
    public record Edge(RouterId from, RouterId to, Cost cost, boolean inSourceTree) {}
}
