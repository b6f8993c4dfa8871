package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.tree.Announcement;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;

/** The tree that this router would report now: Dijkstra over the topology graph. Its arrays are reused. */
final class FreshTree {
    private final TopologyGraph graph;
    private final LongHeap heap = new LongHeap();
    private int[] distances = {};
    private @Nullable Edge[] via = {};
    private @Nullable Vertex[] firstHops = {};
    private boolean[] asReported = {};
    private final List<Vertex> nearestFirst = new ArrayList<>();
    private final List<Edge> failedButOffered = new ArrayList<>();
    private final List<Vertex> deviations = new ArrayList<>();
    private final BitSet ownStubs = new BitSet();
    private boolean equalsReported;
    private long fingerprint;

    FreshTree(TopologyGraph graph) {
        this.graph = graph;
    }

    /** Returns whether the tree differs from the one computed before. */
    boolean compute(ReportedDistances reportedDistances) {
        List<Edge> dirty = graph.takeDirty();
        if (distances.length >= graph.capacity() && !anyMatters(dirty)) {
            return false;
        } else if (distances.length < graph.capacity()) {
            int size = graph.capacity() + graph.capacity() / 4;
            distances = new int[size];
            via = new Edge[size];
            firstHops = new Vertex[size];
            asReported = new boolean[size];
        }
        Arrays.fill(distances, ReportedDistances.NONE);
        Arrays.fill(via, null);
        nearestFirst.clear();
        ownStubs.clear();
        failedButOffered.clear();
        long before = fingerprint;
        fingerprint = 0;
        deviations.clear();
        distances[graph.self.index] = 0;
        asReported[graph.self.index] = true;
        relaxFrom(graph.self, reportedDistances);
        while (!heap.isEmpty()) {
            long nearest = heap.pop();
            int index = (int) nearest;
            if (distances[index] == (int) (nearest >>> 32)) {
                Edge edge = Objects.requireNonNull(via[index]);
                settle(edge, reportedDistances);
                // A stub is no router, so a link that claims to leave one is false.
                if (!edge.tail.isStub()) {
                    relaxFrom(edge.tail, reportedDistances);
                }
            }
        }
        equalsReported = deviations.isEmpty() && nearestFirst.size() == reportedDistances.view.tree.size();
        return fingerprint != before;
    }

    /** Whether a changed link is in the tree or could enter it. Most reports change only other links. */
    private boolean anyMatters(List<Edge> dirty) {
        for (Edge edge : dirty) {
            if (reaches(edge.head)
                    && (!reaches(edge.tail)
                            || uses(edge)
                            || (graph.isUsable(edge)
                                    && distances[edge.head.index] + edge.cost <= distances[edge.tailIndex]))) {
                return true;
            }
        }
        return false;
    }

    /** Records that the tree has just been reported as it is. */
    void markReported() {
        deviations.forEach(destination -> asReported[destination.index] = true);
        deviations.clear();
        equalsReported = true;
    }

    private void relaxFrom(Vertex head, ReportedDistances reportedDistances) {
        for (Edge edge : head.out) {
            if (graph.isUsable(edge)) {
                int tail = edge.tailIndex;
                int distance = distances[head.index] + edge.cost;
                if (distance < distances[tail]) {
                    distances[tail] = distance;
                    via[tail] = edge;
                    heap.push(((long) distance << 32) | tail);
                } else if (distance == distances[tail]
                        && winsTie(edge, Objects.requireNonNull(via[tail]), reportedDistances)) {
                    via[tail] = edge;
                }
            } else if (edge.users > 0) {
                failedButOffered.add(edge);
            }
        }
    }

    /**
     * At equal distances the reported link wins, so that a tie changes nothing. Otherwise the head with the lower id
     * wins, since it is likelier to be feasible.
     */
    private static boolean winsTie(Edge edge, Edge holder, ReportedDistances reportedDistances) {
        return reportedDistances.uses(edge)
                || (edge.head.id.compareTo(holder.head.id) < 0 && !reportedDistances.uses(holder));
    }

    private void settle(Edge edge, ReportedDistances reportedDistances) {
        int index = edge.tail.index;
        nearestFirst.add(edge.tail);
        ownStubs.set(index, edge.head == graph.self && edge.tail.isStub());
        firstHops[index] = edge.head == graph.self ? edge.tail : firstHops[edge.head.index];
        asReported[index] = asReported[edge.head.index]
                && reportedDistances.uses(edge)
                && !reportedDistances.view.isOutdated(reportedDistances.entryOf(index));
        if (!asReported[index]) {
            deviations.add(edge.tail);
        }
        long mixed = (edge.head.index * 0x9e3779b97f4a7c15L + index) * 0xbf58476d1ce4e5b9L + edge.cost;
        fingerprint += mixed * (mixed >>> 29);
    }

    /** Every destination, without this router. */
    List<Vertex> destinations() {
        return nearestFirst;
    }

    /** An upper bound on the vertices' indexes, exclusive. */
    int capacity() {
        return distances.length;
    }

    boolean isDestination(int index) {
        return via[index] != null;
    }

    /** The index must be a destination's. */
    boolean isOwnStub(int index) {
        return ownStubs.get(index);
    }

    Vertex destination(int index) {
        return Objects.requireNonNull(via[index]).tail;
    }

    boolean reaches(Vertex vertex) {
        return distanceTo(vertex.index) != ReportedDistances.NONE;
    }

    int distanceTo(int index) {
        return index < distances.length ? distances[index] : ReportedDistances.NONE;
    }

    /**
     * The failed links out of reachable routers that some neighbor still has in its tree. An entry whose tail is
     * reachable may be stale, since a change of such a link does not always cause a recomputation.
     */
    List<Edge> failedButOffered() {
        return failedButOffered;
    }

    Vertex firstHopTo(Vertex destination) {
        return Objects.requireNonNull(firstHops[destination.index]);
    }

    /** From this router to the destination, both included. */
    List<RouterId> pathTo(Vertex destination) {
        List<RouterId> path = new ArrayList<>(List.of(destination.id));
        for (Edge edge = via[destination.index]; edge != null; edge = via[edge.head.index]) {
            path.add(edge.head.id);
        }
        Collections.reverse(path);
        return path;
    }

    boolean uses(Edge edge) {
        return reaches(edge.tail) && via[edge.tail.index] == edge;
    }

    /** Whether the whole path to the destination is the reported one, in the reported states. */
    boolean isAsReported(int destination) {
        return asReported[destination];
    }

    /** The destinations that are not {@linkplain #isAsReported as reported}. */
    List<Vertex> deviations() {
        return deviations;
    }

    boolean equalsReported() {
        return equalsReported;
    }

    SourceTree toSourceTree() {
        List<LinkState> links = new ArrayList<>(nearestFirst.size());
        for (Vertex destination : nearestFirst) {
            links.add(Objects.requireNonNull(via[destination.index]).newest);
        }
        return SourceTree.of(graph.self.id, links);
    }

    /** The announcements that are not implied, of this router and its destinations. */
    Map<RouterId, Announcement> announcements() {
        Map<RouterId, Announcement> announcements = new TreeMap<>();
        for (Vertex vertex : graph.announcing()) {
            if (reaches(vertex)) {
                announcements.put(vertex.id, vertex.announcement);
            }
        }
        return announcements;
    }

    Topology toTopology() {
        List<Vertex> routers = new ArrayList<>(nearestFirst);
        routers.removeIf(Vertex::isStub);
        routers.add(graph.self);
        routers.sort(Comparator.comparing(vertex -> vertex.id));
        List<Topology.Edge> edges = routers.stream()
                .flatMap(head -> Arrays.stream(head.out).sorted(Comparator.comparing(edge -> edge.tail.id)))
                .filter(edge -> graph.seemsAlive(edge) && reaches(edge.tail) && !edge.tail.isStub())
                .map(edge -> new Topology.Edge(edge.head.id, edge.tail.id, new Cost(edge.newest.cost()), uses(edge)))
                .toList();
        return new Topology(
                routers.stream()
                        .map(vertex -> new Topology.Node(vertex.id, prefixesWithStubs(vertex)))
                        .toList(),
                edges);
    }

    private List<Prefix> prefixesWithStubs(Vertex router) {
        SortedList<Prefix> prefixes = router.announcement.prefixes();
        for (Edge edge : router.out) {
            if (edge.tail.isStub() && uses(edge)) {
                prefixes = prefixes.with(edge.tail.announcement.prefixes(), List.of());
            }
        }
        return prefixes;
    }
}
