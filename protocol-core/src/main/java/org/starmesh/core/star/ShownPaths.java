package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Set;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;

/**
 * The paths that operators are shown, for one snapshot. A path is the one that the next hop has reported. If that
 * crosses a link that has failed since, the next hop has gone round it in silence, and the path is the cheapest that
 * this router knows from there.
 */
final class ShownPaths {
    private final TopologyGraph graph;

    /** For each next hop, the entries of its tree that lie behind a dead link. */
    private final Map<RouterId, BitSet> broken = new HashMap<>();

    private final Map<RouterId, SourceTree> repaired = new HashMap<>();

    private record Step(LinkState link, int distance) {}

    ShownPaths(TopologyGraph graph) {
        this.graph = graph;
    }

    List<RouterId> through(StarNeighbor nextHop, RouterId end) {
        RouterId root = nextHop.vertex.id;
        TreeView view = nextHop.view;
        SourceTree tree = view == null ? SourceTree.empty(root) : view.tree;
        int entry = tree.entryOf(end);
        if (view != null
                && !end.equals(root)
                && (entry < 0
                        || broken.computeIfAbsent(root, _root -> brokenEntries(view))
                                .get(entry))) {
            SourceTree around = repaired.computeIfAbsent(root, _root -> liveTreeFrom(nextHop.vertex));
            tree = around.reaches(end) ? around : tree;
        }
        return new TreePath(graph.self.id, tree, end);
    }

    /** A path that comes back to this router is as outdated as one over a dead link. */
    private BitSet brokenEntries(TreeView view) {
        BitSet entries = new BitSet();
        for (int position = 0; position < view.tree.size(); position++) {
            int entry = view.tree.parentsFirst(position);
            int parent = view.tree.parent(entry);
            Edge edge = view.edges[entry];
            entries.set(
                    entry,
                    !graph.seemsAlive(edge)
                            || edge.tail == graph.self
                            || (parent != SourceTree.ROOT && entries.get(parent)));
        }
        return entries;
    }

    /** Dijkstra's algorithm. Links work both ways, so a link that is known only in the other direction serves too. */
    private SourceTree liveTreeFrom(Vertex root) {
        Set<RouterId> settled = new HashSet<>(Set.of(graph.self.id, root.id));
        List<LinkState> links = new ArrayList<>();
        PriorityQueue<Step> frontier = new PriorityQueue<>(Comparator.comparingInt(Step::distance)
                .thenComparing(step -> step.link().head()));
        offerLinks(root, 0, frontier);
        while (!frontier.isEmpty()) {
            Step step = frontier.remove();
            if (settled.add(step.link().tail())) {
                links.add(step.link());
                offerLinks(Objects.requireNonNull(graph.find(step.link().tail())), step.distance(), frontier);
            }
        }
        return SourceTree.of(root.id, links);
    }

    private void offerLinks(Vertex head, int distance, PriorityQueue<Step> frontier) {
        for (Edge edge : head.out) {
            if (graph.seemsAlive(edge) && !edge.tail.isStub()) {
                frontier.add(new Step(edge.newest, distance + edge.cost));
            }
        }
        for (Edge edge = head.firstIn; edge != null; edge = edge.nextIn) {
            if (graph.seemsAlive(edge)) {
                frontier.add(new Step(new LinkState(head.id, edge.head.id, edge.cost, 0), distance + edge.cost));
            }
        }
    }
}
