package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourChange;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.TreeReport;

/** Keeps a current copy of each neighbor's report in the topology graph. */
final class NeighborReports {

    private final TopologyGraph graph;
    private final OwnLinkStates own;
    private final ReportExchange<TreeReport> exchange;
    private final Outbox outbox;
    private final Map<RouterId, StarNeighbor> neighbors = new TreeMap<>();

    NeighborReports(TopologyGraph graph, OwnLinkStates own, ReportExchange<TreeReport> exchange, Outbox outbox) {
        this.graph = graph;
        this.own = own;
        this.exchange = exchange;
        this.outbox = outbox;
    }

    Map<RouterId, StarNeighbor> neighbors() {
        return neighbors;
    }

    List<TreeView> views() {
        List<TreeView> views = new ArrayList<>(neighbors.size() + 1);
        for (StarNeighbor neighbor : neighbors.values()) {
            if (neighbor.view != null) {
                views.add(neighbor.view);
            }
        }
        return views;
    }

    void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        for (Iterator<StarNeighbor> each = neighbors.values().iterator(); each.hasNext(); ) {
            StarNeighbor neighbor = each.next();
            if (!adjacencies.containsKey(neighbor.vertex.id)) {
                each.remove();
                neighbor.isLost = true;
                own.setCost(neighbor.vertex.id, LinkState.FAILED);
                if (neighbor.view != null) {
                    graph.release(neighbor.view);
                }
            }
        }
        adjacencies.forEach((id, adjacency) -> {
            own.setCost(id, adjacency.cost().value());
            neighbors.computeIfAbsent(id, _id -> new StarNeighbor(graph.vertex(id), adjacency)).adjacency = adjacency;
        });
        exchange.neighborsChanged(adjacencies, now);
    }

    /** Returns the neighbor's view if the message has renewed it. */
    @Nullable
    TreeView receive(RouterId from, ReportMessage message, long now) {
        StarNeighbor neighbor = Objects.requireNonNull(neighbors.get(from));
        Optional<TreeReport> report = exchange.receive(from, message, now);
        return report.isPresent() ? adopt(neighbor, report.get(), now) : null;
    }

    private @Nullable TreeView adopt(StarNeighbor neighbor, TreeReport report, long now) {
        int detourEntries = detourEntries(neighbor, report);
        int entries = graph.entriesHeldFor(report) + detourEntries;
        Capacity capacity = outbox.capacity();
        int elsewhere = neighbors.values().stream()
                .mapToInt(each -> each == neighbor ? 0 : each.entries)
                .sum();
        if (entries + elsewhere > capacity.reportedEntries() && !fitsBySharing(neighbor, report, detourEntries)) {
            graph.markShortOfRoom();
            exchange.refuse(neighbor.vertex.id, capacity.reportedEntries() + " reported links and prefixes", now);
            return null;
        }
        if (!graph.hasRoomFor(report)) {
            graph.markShortOfRoom();
            exchange.refuse(
                    neighbor.vertex.id, capacity.routers() + " routers or " + capacity.topologyLinks() + " links", now);
            return null;
        }
        TreeView view = graph.adopt(report, neighbor.view);
        if (!graph.learnAnnouncements(report)) {
            outbox.refuse("prefixes from " + neighbor.vertex.id, capacity.prefixes() + " prefixes", now);
        }
        neighbor.view = view;
        neighbor.detourEntries = detourEntries;
        neighbor.entries = graph.entriesHeldFor(report) + detourEntries;
        return view;
    }

    /**
     * Counts more slowly, with each prefix that several reports share counted once. A report that takes no more memory
     * than the one before it always fits.
     */
    private boolean fitsBySharing(StarNeighbor sender, TreeReport report, int detourEntries) {
        List<TreeReport> after = new ArrayList<>(List.of(report));
        List<TreeReport> before = new ArrayList<>();
        int detours = 0;
        for (StarNeighbor neighbor : neighbors.values()) {
            if (neighbor.view != null) {
                before.add(neighbor.view.report);
                detours += neighbor.detourEntries;
                if (neighbor != sender) {
                    after.add(neighbor.view.report);
                }
            }
        }
        return entriesOf(after) + detours - sender.detourEntries + detourEntries
                <= Math.max(outbox.capacity().reportedEntries(), entriesOf(before) + detours);
    }

    private int entriesOf(List<TreeReport> reports) {
        return reports.stream().mapToInt(graph::entriesHeldFor).sum()
                - SortedList.sharedElements(
                        reports.stream().flatMap(graph::prefixesNotTakenIn).toList());
    }

    /** Counts on from the neighbor's last report, so that only the changed detours are read. */
    private static int detourEntries(StarNeighbor neighbor, TreeReport report) {
        SortedList<Detour> before = neighbor.view == null ? SortedList.empty() : neighbor.view.report.detours();
        return neighbor.detourEntries
                + entriesOnlyIn(report.detours(), before)
                - entriesOnlyIn(before, report.detours());
    }

    private static int entriesOnlyIn(SortedList<Detour> detours, SortedList<Detour> others) {
        return DetourChange.between(others, detours).set().stream()
                .mapToInt(detour -> 1 + detour.path().routers().size())
                .sum();
    }
}
