package org.starmesh.core.star;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.prefix.Stub;
import org.starmesh.core.sorted.SortedList;
import org.starmesh.core.tree.Announcement;
import org.starmesh.core.tree.Interner;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.TreeReport;

/** The paper's partial topology: this router's links, those its neighbors report, and the newest state of each. */
final class TopologyGraph implements Interner {
    private static final long FAILED_LINK_AGE_MILLIS = 3_600_000;

    final Vertex self;
    private final Capacity most;
    private final Consumer<Vertex> onAnnouncement;
    private final Map<RouterId, Vertex> vertices = new HashMap<>();
    private final Set<Vertex> announcing = new LinkedHashSet<>();
    private final Deque<Integer> freeIndexes = new ArrayDeque<>();
    private List<Edge> changed = new ArrayList<>();
    private List<Edge> dirty = new ArrayList<>();

    /** The newest announcement of each router that had no room. The neighbors' reports share this one copy. */
    private final Map<RouterId, Announcement> refusedAnnouncements = new HashMap<>();

    /** The links whose reverse has failed since their own last news. */
    private final Set<Edge> refuted = new HashSet<>();

    private int edgeCount;
    private int prefixCount;
    private boolean shortOfRoom;

    TopologyGraph(RouterId id, Capacity most, Consumer<Vertex> onAnnouncement) {
        this.most = most;
        this.onAnnouncement = onAnnouncement;
        self = new Vertex(id, 0);
        vertices.put(id, self);
    }

    /** One more than the largest index of a vertex. */
    int capacity() {
        return vertices.size() + freeIndexes.size();
    }

    @Nullable
    Vertex find(RouterId id) {
        return vertices.get(id);
    }

    Vertex vertex(RouterId id) {
        Vertex vertex = vertices.get(id);
        if (vertex == null) {
            vertex = new Vertex(id, freeIndexes.isEmpty() ? vertices.size() : freeIndexes.pop());
            vertices.put(id, vertex);
        }
        return vertex;
    }

    /** The vertices whose announcement is not the implied one. */
    Set<Vertex> announcing() {
        return announcing;
    }

    void announce(Announcement announcement) {
        Vertex vertex = vertex(announcement.router());
        prefixCount -= learnedPrefixes(vertex);
        vertex.announcement = announcement;
        prefixCount += learnedPrefixes(vertex);
        announcing.add(vertex);
        onAnnouncement.accept(vertex);
    }

    /** What the vertex counts towards {@link Capacity#prefixes}. */
    private int learnedPrefixes(Vertex vertex) {
        return vertex.owner == self || vertex.announcement.isImplied()
                ? 0
                : vertex.announcement.prefixes().size();
    }

    @Override
    public LinkState intern(LinkState state) {
        Vertex tail = find(state.tail());
        Edge edge = tail == null ? null : tail.linkFrom(state.head());
        return edge != null && edge.newest.equals(state) ? edge.newest : state;
    }

    @Override
    public Announcement intern(Announcement announcement) {
        Vertex vertex = find(announcement.router());
        Announcement refused = refusedAnnouncements.get(announcement.router());
        if (refused != null && refused.equals(announcement)) {
            return refused;
        }
        return vertex != null && vertex.announcement.equals(announcement) ? vertex.announcement : announcement;
    }

    /** Takes in the newer announcements of an adopted report. Returns false if the limit on prefixes refused any. */
    boolean learnAnnouncements(TreeReport report) {
        boolean all = true;
        for (Announcement announcement : report.announcements().values()) {
            Vertex vertex = vertex(announcement.router());
            if (vertex.owner != self
                    && !announcement.equals(vertex.announcement)
                    && announcement.supersedes(vertex.announcement)) {
                if (prefixCount
                                - learnedPrefixes(vertex)
                                + announcement.prefixes().size()
                        <= most.prefixes()) {
                    announce(announcement);
                } else {
                    refusedAnnouncements.merge(
                            announcement.router(), announcement, (held, met) -> met.supersedes(held) ? met : held);
                    all = false;
                }
            }
        }
        shortOfRoom |= !all;
        return all;
    }

    boolean lacksAnnouncements() {
        return !refusedAnnouncements.isEmpty();
    }

    void relearnAnnouncements(List<TreeView> views) {
        refusedAnnouncements.clear();
        views.forEach(view -> learnAnnouncements(view.report));
        shortOfRoom = false;
    }

    /** The links and prefixes that holding the report would keep in memory, if it shared none with other reports. */
    int entriesHeldFor(TreeReport report) {
        return report.tree().size()
                + report.corrections().size()
                + report.declined().size()
                + report.announcements().size()
                + prefixesNotTakenIn(report).mapToInt(List::size).sum();
    }

    /** The report's lists of prefixes, apart from those that the graph holds anyway. */
    Stream<SortedList<Prefix>> prefixesNotTakenIn(TreeReport report) {
        return report.announcements().values().stream()
                .filter(announcement -> {
                    Vertex vertex = find(announcement.router());
                    return vertex == null || !vertex.announcement.equals(announcement);
                })
                .map(Announcement::prefixes);
    }

    /** Whether something was refused since the last ageing. */
    boolean isShortOfRoom() {
        return shortOfRoom;
    }

    boolean isUsable(Edge edge) {
        return edge.cost != LinkState.FAILED && (edge.users > 0 || edge.head == self);
    }

    /**
     * Whether operators are shown the link. It fails in both directions at once, but a neighbor may go on reporting one
     * of them long after the other's failure is known. Routing does not ask this.
     */
    boolean seemsAlive(Edge edge) {
        return isUsable(edge) && !refuted.contains(edge);
    }

    /**
     * Finds or creates a link. A new link counts as failed; its sequence number is below any that its head could issue.
     */
    Edge edge(RouterId head, RouterId tail) {
        Vertex to = vertex(tail);
        Edge known = to.linkFrom(head);
        if (known != null) {
            return known;
        }
        Vertex from = vertex(head);
        Edge edge = new Edge(from, to, new LinkState(from.id, to.id, LinkState.FAILED, from == self ? 0 : -1));
        from.addOut(edge);
        to.addIn(edge);
        edgeCount++;
        return edge;
    }

    /** Makes the next ageing run at once, and erase failed links early. */
    void markShortOfRoom() {
        shortOfRoom = true;
    }

    boolean hasRoomFor(TreeReport report) {
        int links = report.tree().size() + report.corrections().size();
        if (vertices.size() + 2 * links > most.routers()) {
            Set<RouterId> unknown = new HashSet<>();
            for (int entry = 0; entry < report.tree().size(); entry++) {
                addIfUnknown(report.tree().link(entry).tail(), unknown);
            }
            for (LinkState correction : report.corrections()) {
                addIfUnknown(correction.head(), unknown);
                addIfUnknown(correction.tail(), unknown);
            }
            if (!unknown.isEmpty() && vertices.size() + unknown.size() > most.routers()) {
                return false;
            }
        }
        return edgeCount + links <= most.topologyLinks();
    }

    private void addIfUnknown(RouterId id, Set<RouterId> unknown) {
        if (!vertices.containsKey(id)) {
            unknown.add(id);
        }
    }

    /** Takes in the newer link states of a neighbor's report, except those of this router's own links. */
    TreeView adopt(TreeReport report, @Nullable TreeView previous) {
        TreeView view = view(report, previous, 1);
        report.corrections().forEach(this::learn);
        return view;
    }

    void release(TreeView view) {
        for (Edge edge : view.edges) {
            addUsers(edge, -1);
        }
    }

    /** Makes a view of this router's own report, which unlike a neighbor's makes no link usable. */
    TreeView viewOwn(TreeReport report, @Nullable TreeView previous) {
        return view(report, previous, 0);
    }

    private TreeView view(TreeReport report, @Nullable TreeView previous, int users) {
        TreeView view = new TreeView(report, vertex(report.tree().root()));
        TreeView before = previous != null ? previous : new TreeView(TreeReport.empty(view.root.id), view.root);
        int[] sources = view.tree.entriesIn(before.tree);
        boolean[] stayed = new boolean[before.edges.length];
        for (int entry = 0; entry < sources.length; entry++) {
            if (sources[entry] >= 0) {
                view.copy(entry, before, sources[entry]);
                stayed[sources[entry]] = true;
            } else {
                view.set(entry, learn(view.tree.link(entry)));
                addUsers(view.edges[entry], users);
            }
        }
        for (int entry = 0; entry < stayed.length; entry++) {
            if (!stayed[entry]) {
                addUsers(before.edges[entry], -users);
            }
        }
        return view;
    }

    private void addUsers(Edge edge, int more) {
        if (more != 0 && (edge.users == 0 || edge.users + more == 0)) {
            dirty.add(edge);
        }
        edge.users += more;
    }

    /** The links that have changed their state, gained their first user or lost their last, since the last call. */
    List<Edge> takeDirty() {
        List<Edge> taken = dirty;
        dirty = new ArrayList<>();
        return taken;
    }

    void setState(Edge edge, LinkState state) {
        dirty.add(edge);
        noteReverse(edge, state);
        edge.newest = state;
        edge.cost = state.cost();
        if (Stub.isTailOf(state.head(), state.tail(), state.cost()) && !edge.tail.isStub() && edge.tail != self) {
            prefixCount -= learnedPrefixes(edge.tail);
            edge.tail.owner = edge.head;
            edge.tail.stubCost = state.cost();
            prefixCount += learnedPrefixes(edge.tail);
        }
        edge.mentionedAt = Router.NEVER;
        changed.add(edge);
    }

    /** The two heads' sequence numbers cannot be compared, so the direction of which news came last is believed. */
    private void noteReverse(Edge edge, LinkState state) {
        Edge reverse = edge.head.linkFrom(edge.tail.id);
        refuted.remove(edge);
        if (reverse == null) {
            return;
        }
        if (!state.failed()) {
            refuted.remove(reverse);
        } else if (reverse.head != self && !reverse.newest.failed()) {
            refuted.add(reverse);
        }
    }

    /** Brings the views up to date with the link states set since the last call, and returns those links. */
    List<Edge> refresh(List<TreeView> views) {
        List<Edge> refreshed = changed;
        changed = new ArrayList<>();
        views.forEach(view -> view.refresh(refreshed));
        return refreshed;
    }

    private Edge learn(LinkState state) {
        Edge edge = edge(state.head(), state.tail());
        if (edge.head != self && state.supersedes(edge.newest)) {
            setState(edge, state);
        }
        edge.mentionedAt = Router.NEVER;
        return edge;
    }

    /**
     * Erases the links that no report mentions. Failed ones are kept an hour longer, to refute their older states
     * should those turn up.
     */
    void age(List<TreeView> views, long now) {
        for (TreeView view : views) {
            for (Edge edge : view.edges) {
                edge.mentionedAt = Router.NEVER;
            }
            view.report.corrections().forEach(state -> edge(state.head(), state.tail()).mentionedAt = Router.NEVER);
        }
        Set<Edge> erased = new HashSet<>();
        for (Vertex vertex : vertices.values()) {
            for (Edge edge : vertex.out) {
                if (edge.mentionedAt == Router.NEVER || isUsable(edge)) {
                    edge.mentionedAt = now;
                } else if (!edge.newest.failed() || shortOfRoom || now - edge.mentionedAt >= FAILED_LINK_AGE_MILLIS) {
                    erased.add(edge);
                }
            }
        }
        edgeCount -= erased.size();
        refuted.removeAll(erased);
        shortOfRoom = false;
        Set<Vertex> touched = new HashSet<>();
        for (Edge edge : erased) {
            touched.add(edge.head);
            touched.add(edge.tail);
        }
        touched.forEach(vertex -> vertex.removeLinks(erased));
        for (Iterator<Vertex> each = vertices.values().iterator(); each.hasNext(); ) {
            Vertex vertex = each.next();
            if (vertex != self && vertex.out.length == 0 && vertex.firstIn == null) {
                each.remove();
                announcing.remove(vertex);
                prefixCount -= learnedPrefixes(vertex);
                freeIndexes.push(vertex.index);
            }
        }
    }
}
