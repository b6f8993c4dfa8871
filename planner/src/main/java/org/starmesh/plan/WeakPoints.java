package org.starmesh.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Finds all the weak points of a graph in one depth-first search, by Hopcroft and Tarjan's low points. The search keeps
 * its own stack, since a line of nodes would overflow the thread's.
 */
public final class WeakPoints {
    private static final int NONE = -1;

    final PlanGraph graph;
    /** The nodes in the order in which the search reached them. */
    final int[] nodeAt;

    final int[] placeOf;
    final List<Piece> parts = new ArrayList<>();
    final List<WeakPoint> all = new ArrayList<>();

    private final int[] parent;
    /** By node: the earliest place that a link from its subtree leads to, other than the link from its parent. */
    private final int[] low;

    private final Piece[] subtree;
    private final int[] neighborsTried;
    private final BitSet hasSkippedParent = new BitSet();
    private int reached;

    public WeakPoints(PlanGraph graph) {
        this.graph = graph;
        nodeAt = new int[graph.nodes()];
        placeOf = new int[graph.nodes()];
        parent = new int[graph.nodes()];
        low = new int[graph.nodes()];
        subtree = new Piece[graph.nodes()];
        neighborsTried = new int[graph.nodes()];
        Arrays.fill(placeOf, NONE);
        for (int root = 0; root < graph.nodes(); root++) {
            if (placeOf[root] == NONE) {
                search(root);
                parts.add(subtree[root]);
                collect(subtree[root]);
            }
        }
        parts.sort(Piece.STRONGEST_FIRST);
        all.sort(WeakPoint.WORST_FIRST);
    }

    public List<WeakPoint> nodes() {
        return all.stream().filter(WeakPoint::isNode).toList();
    }

    public List<WeakPoint> links() {
        return all.stream().filter(point -> !point.isNode()).toList();
    }

    public List<Island> islands() {
        List<Island> islands = new ArrayList<>();
        for (Piece part : parts.subList(1, parts.size())) {
            BitSet nodes = new BitSet();
            Arrays.stream(nodeAt, part.start(), part.end()).forEach(nodes::set);
            islands.add(new Island(nodes, part.hasGateway()));
        }
        return islands;
    }

    private void search(int root) {
        enter(root, NONE);
        for (int at = root; at != NONE; ) {
            List<Integer> neighbors = graph.neighborsOf(at);
            if (neighborsTried[at] == neighbors.size()) {
                at = leave(at);
                continue;
            }
            int next = neighbors.get(neighborsTried[at]++);
            if (placeOf[next] == NONE) {
                enter(next, at);
                at = next;
            } else if (next == parent[at] && !hasSkippedParent.get(at)) {
                // Only one link to the parent is the tree's. A parallel one is a way round it.
                hasSkippedParent.set(at);
            } else {
                low[at] = Math.min(low[at], placeOf[next]);
            }
        }
    }

    private void enter(int node, int from) {
        parent[node] = from;
        placeOf[node] = reached;
        low[node] = reached;
        subtree[node] = new Piece(reached, 1, graph.isGateway(node) ? 1 : 0, node);
        nodeAt[reached++] = node;
    }

    private int leave(int node) {
        int above = parent[node];
        if (above != NONE) {
            low[above] = Math.min(low[above], low[node]);
            Piece own = subtree[node];
            Piece sum = subtree[above];
            subtree[above] = new Piece(
                    sum.start(),
                    sum.size() + own.size(),
                    sum.gateways() + own.gateways(),
                    Math.min(sum.firstNode(), own.firstNode()));
        }
        return above;
    }

    private void collect(Piece part) {
        for (int place = part.start(); place < part.end(); place++) {
            int node = nodeAt[place];
            List<Piece> branches = new ArrayList<>();
            for (int next = place + 1; next < subtree[node].end(); next = subtree[nodeAt[next]].end()) {
                int child = nodeAt[next];
                if (low[child] >= place) {
                    branches.add(subtree[child]);
                }
                if (low[child] > place) {
                    consider(List.of(Math.min(node, child), Math.max(node, child)), part, List.of(subtree[child]));
                }
            }
            consider(List.of(node), part, branches);
        }
    }

    /** The rest holds the root of the search, which is the part's first node, unless it is empty. */
    private void consider(List<Integer> ends, Piece part, List<Piece> branches) {
        boolean isNode = ends.size() == 1;
        int size = part.size() - (isNode ? 1 : 0);
        int gateways = part.gateways() - (isNode && graph.isGateway(ends.get(0)) ? 1 : 0);
        for (Piece branch : branches) {
            size -= branch.size();
            gateways -= branch.gateways();
        }
        Piece rest = new Piece(part.start(), size, gateways, part.firstNode());
        WeakPoint point = new WeakPoint(ends, part, branches, rest, nodeAt);
        if (point.cutOffCount() + point.splitOffCount() > 0) {
            all.add(point);
        }
    }
}
