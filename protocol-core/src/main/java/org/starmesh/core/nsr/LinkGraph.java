package org.starmesh.core.nsr;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Outbox;

/** The paper's topology graph: other routers' links, which leave it only by ageing. A failed link keeps its id until then. */
final class LinkGraph {
    private static final int FAILED = Integer.MAX_VALUE;

    /**
     * No packet is in flight for this long. So a state that comes from its head this long after the one held is newer,
     * whatever its stamp.
     */
    private static final long IN_FLIGHT_MILLIS = 3000;

    /** A directed link from the head that holds it. */
    static final class Arc {
        final RouterId tail;
        int id;
        int cost;
        Stamp stamp;
        long heardAt;
        long expiresAt;

        Arc(RouterId tail, Stamp stamp) {
            this.tail = tail;
            this.stamp = stamp;
        }

        boolean works() {
            return cost != FAILED;
        }
    }

    private static final class Head {
        final Map<RouterId, Arc> arcs = new TreeMap<>();
        /** The stamp of the head's last complete list of links. Any state with an older stamp is outdated. */
        @Nullable
        Stamp complete;

        long completeAt;
    }

    private final RouterId self;
    private final Outbox outbox;
    private final Map<RouterId, Head> heads = new TreeMap<>();
    private int arcCount;

    LinkGraph(RouterId self, Outbox outbox) {
        this.self = self;
        this.outbox = outbox;
    }

    /** Returns whether a path may have changed. */
    boolean learn(Nls state, long now) {
        if (state.head().equals(self)) {
            return false;
        }
        if ((heads.size() >= outbox.capacity().routers() && !heads.containsKey(state.head()))
                || arcCount + state.links().size() > outbox.capacity().topologyLinks()) {
            outbox.refuse(
                    "links of " + state.head(),
                    outbox.capacity().routers() + " routers or "
                            + outbox.capacity().topologyLinks() + " links",
                    now);
            return false;
        }
        Head head = heads.computeIfAbsent(state.head(), _router -> new Head());
        if (head.complete != null && !accepts(state, head.complete, head.completeAt, now)) {
            return false;
        }
        boolean changed = false;

        for (Nls.Lsi link : state.links()) {
            changed |= learn(head, state, link, now);
        }
        if (!state.partial()) {
            head.complete = state.stamp();
            head.completeAt = now;
            changed |= failUnlisted(head, state, now);
        }
        return changed;
    }

    private boolean learn(Head head, Nls state, Nls.Lsi link, long now) {
        Arc arc = head.arcs.get(link.tail());
        if (arc == null) {
            arc = new Arc(link.tail(), state.stamp());
            head.arcs.put(link.tail(), arc);
            arcCount++;
        } else if (!accepts(state, arc.stamp, arc.heardAt, now)
                || (state.cached() && !state.stamp().isAfter(arc.stamp))) {
            return false;
        }
        boolean changed = arc.cost != link.cost() || arc.id != link.id();
        arc.id = link.id();
        arc.cost = link.cost();
        arc.stamp = state.stamp();
        arc.heardAt = now;
        arc.expiresAt = now + Math.max(IN_FLIGHT_MILLIS, LinkLifetime.millisOf(state.lifetime()));
        return changed;
    }

    private static boolean accepts(Nls state, Stamp held, long heldSince, long now) {
        return !held.isAfter(state.stamp()) || (!state.cached() && now - heldSince >= IN_FLIGHT_MILLIS);
    }

    /**
     * Marks the head's links that the state does not list as failed, even if the list is partial. Returns whether any
     * changed.
     */
    boolean failUnlisted(Nls state, long now) {
        Head head = heads.get(state.head());
        return head != null && failUnlisted(head, state, now);
    }

    private static boolean failUnlisted(Head head, Nls state, long now) {
        Set<RouterId> listed = state.links().stream().map(Nls.Lsi::tail).collect(Collectors.toSet());
        boolean changed = false;
        for (Arc arc : head.arcs.values()) {
            if (arc.works() && !listed.contains(arc.tail) && accepts(state, arc.stamp, arc.heardAt, now)) {
                arc.cost = FAILED;
                arc.stamp = state.stamp();
                arc.heardAt = now;
                arc.expiresAt = Math.max(arc.expiresAt, now + LinkLifetime.MIN_MILLIS);
                changed = true;
            }
        }
        return changed;
    }

    /** The router may have lost its epoch, so the next state that comes from it is accepted whatever its stamp. */
    void restarted(RouterId router) {
        Head head = heads.get(router);
        if (head != null) {
            head.completeAt = -IN_FLIGHT_MILLIS;
            head.arcs.values().forEach(arc -> arc.heardAt = -IN_FLIGHT_MILLIS);
        }
    }

    Collection<Arc> arcsOf(RouterId router) {
        Head head = heads.get(router);
        return head == null ? List.of() : head.arcs.values();
    }

    @Nullable
    Arc arc(RouterId from, RouterId to) {
        Head head = heads.get(from);
        return head == null ? null : head.arcs.get(to);
    }

    /**
     * The head's link with this neighbor id. If a working link has taken over the id of a failed one, the working link
     * is returned.
     */
    @Nullable
    Arc arcWithId(RouterId from, int id) {
        Arc found = null;
        for (Arc arc : arcsOf(from)) {
            found = arc.id == id && (found == null || arc.works()) ? arc : found;
        }
        return found;
    }

    Set<RouterId> heads() {
        return heads.keySet();
    }

    /** The links of a path as cached states to send to another router, each with its remaining lifetime. */
    List<Nls> statesAlong(List<RouterId> path, long now) {
        List<Nls> states = new ArrayList<>();
        for (int i = 1; i < path.size(); i++) {
            Arc arc = arc(path.get(i - 1), path.get(i));
            if (arc != null && arc.works()) {
                states.add(new Nls(
                        path.get(i - 1),
                        arc.stamp,
                        LinkLifetime.codeOf(arc.expiresAt - now),
                        true,
                        true,
                        false,
                        List.of(new Nls.Lsi(arc.tail, arc.id, arc.cost))));
            }
        }
        return states;
    }

    /** Erases expired links, except working ones that pass {@code kept}. Returns whether any was erased. */
    boolean age(BiPredicate<RouterId, RouterId> kept, long now) {
        int before = arcCount;
        heads.entrySet().removeIf(head -> {
            Collection<Arc> arcs = head.getValue().arcs.values();
            arcCount -= arcs.size();
            arcs.removeIf(arc -> now >= arc.expiresAt && !(arc.works() && kept.test(head.getKey(), arc.tail)));
            arcCount += arcs.size();
            return arcs.isEmpty();
        });
        return arcCount < before;
    }
}
