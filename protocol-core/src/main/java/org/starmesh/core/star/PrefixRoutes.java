package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** Turns next hops towards routers into routes to their prefixes, and tells the host only of changes. */
final class PrefixRoutes {
    /** A reachable router, as its routes were last computed. */
    private record Target(Vertex vertex, Neighbor nextHop, Adjacency adjacency, int promise, List<Prefix> prefixes) {
        /** Runs for every destination at every change. Equal values in new objects only cost a needless look. */
        @SuppressWarnings("ReferenceEquality")
        boolean isStill(Vertex nowVertex, Adjacency nowAdjacency, int nowPromise) {
            return vertex == nowVertex
                    && adjacency == nowAdjacency
                    && promise == nowPromise
                    && prefixes == nowVertex.announcement.prefixes();
        }
    }

    private record Chosen(Target target, Peer peer) {}

    /**
     * The lowest promise to any announcer falls at each hop just as the promise to one router does, so the choice
     * among announcers cannot loop either.
     */
    private static final Comparator<Target> NEAREST =
            Comparator.comparingInt(Target::promise).thenComparing(target -> target.vertex().id);

    /** More than one step of a link's cost, so that noise does not move traffic between announcers. */
    private static final double CLEARLY_NEARER = 1.25;

    private final Outbox outbox;
    private final Map<Prefix, List<Target>> announcers = new HashMap<>();
    private final Set<Prefix> shared = new HashSet<>();
    private final Map<Prefix, Chosen> routes = new HashMap<>();
    private final BitSet lengthsSeen = new BitSet();
    private Set<Prefix> touched = new LinkedHashSet<>();
    private Predicate<Prefix> filter = _prefix -> true;
    private @Nullable Target[] targets = {};
    private List<Prefix> own = List.of();

    PrefixRoutes(Outbox outbox) {
        this.outbox = outbox;
    }

    void filterBy(Predicate<Prefix> accepted) {
        filter = accepted;
        touched.addAll(announcers.keySet());
    }

    void update(TopologyGraph graph, FreshTree fresh, NextHops nextHops, Promises promises, long now) {
        if (targets.length < fresh.capacity()) {
            targets = Arrays.copyOf(targets, fresh.capacity());
        }
        if (!own.equals(graph.self.announcement.prefixes())) {
            touched.addAll(own);
            own = graph.self.announcement.prefixes();
            touched.addAll(own);
        }
        for (int index = 0; index < targets.length; index++) {
            if (targets[index] != null && fresh.distanceTo(index) == Promises.NONE) {
                replace(index, null);
            }
        }
        for (Vertex destination : fresh.destinations()) {
            Target old = targets[destination.index];
            Neighbor next = nextHops.to(destination);
            int promise = promises.distanceTo(destination.index);
            if (old == null || !old.isStill(destination, next.adjacency, promise)) {
                replace(
                        destination.index,
                        new Target(destination, next, next.adjacency, promise, destination.announcement.prefixes()));
            }
        }
        touched.forEach(prefix -> reroute(prefix, now));
        // Clearing would keep the set's largest size, and cost that much each time.
        touched = new LinkedHashSet<>();
    }

    /** Whether stale promises send some prefix to one announcer while another is clearly nearer. */
    boolean passesOverANearerAnnouncer(FreshTree fresh, Promises promises) {
        for (Prefix prefix : shared) {
            List<Target> candidates = Objects.requireNonNull(announcers.get(prefix));
            Target promised = Collections.min(
                    candidates, Comparator.comparingInt(target -> promises.distanceTo(target.vertex().index)));
            int nearest = candidates.stream()
                    .mapToInt(target -> fresh.distanceTo(target.vertex().index))
                    .min()
                    .orElseThrow();
            int chosen = fresh.distanceTo(promised.vertex().index);
            if (chosen > CLEARLY_NEARER * nearest || chosen - nearest >= Cost.RADIO_HOP.value() / 2 + nearest / 16) {
                return true;
            }
        }
        return false;
    }

    /** Whether another router also announces one of its prefixes. */
    boolean hasRival(Vertex announcer) {
        return announcer.announcement.prefixes().stream().anyMatch(shared::contains);
    }

    void clear() {
        routes.keySet().stream()
                .sorted()
                .forEach(prefix -> outbox.act(new Action.RemoveRoute(prefix, RouteReason.STOPPING)));
        routes.clear();
    }

    int count() {
        return routes.size();
    }

    /** The router that packets for the address are sent towards, or null. */
    @Nullable
    Vertex routerFor(Address address) {
        for (int length = lengthsSeen.previousSetBit(address.bitLength());
                length >= 0;
                length = lengthsSeen.previousSetBit(length - 1)) {
            Prefix prefix = new Prefix(address.masked(length), length);
            Chosen chosen = routes.get(prefix);
            if (chosen != null || isOwn(prefix)) {
                return chosen == null ? null : chosen.target().vertex();
            }
        }
        return null;
    }

    List<RouteStatus> status(BiFunction<Route, Vertex, RouteStatus> describe) {
        return routes.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(route -> describe.apply(
                        Route.via(route.getKey(), route.getValue().peer()),
                        route.getValue().target().vertex()))
                .toList();
    }

    private void replace(int index, @Nullable Target next) {
        Target old = targets[index];
        targets[index] = next;
        if (old != null) {
            for (Prefix prefix : old.prefixes()) {
                Objects.requireNonNull(announcers.get(prefix)).removeIf(target -> target.vertex() == old.vertex());
                touched.add(prefix);
            }
        }
        if (next != null) {
            for (Prefix prefix : next.prefixes()) {
                announcers
                        .computeIfAbsent(prefix, _prefix -> new ArrayList<>(1))
                        .add(next);
                touched.add(prefix);
            }
        }
    }

    private void reroute(Prefix prefix, long now) {
        lengthsSeen.set(prefix.length());
        List<Target> candidates = announcers.getOrDefault(prefix, List.of());
        if (candidates.size() > 1) {
            shared.add(prefix);
        } else {
            shared.remove(prefix);
        }
        if (candidates.isEmpty()) {
            announcers.remove(prefix);
            Chosen before = routes.get(prefix);
            remove(
                    prefix,
                    before != null && targets[before.target().vertex().index] != null
                            ? RouteReason.WITHDRAWN
                            : RouteReason.UNREACHABLE);
        } else if (isOwn(prefix) || !filter.test(prefix)) {
            remove(prefix, isOwn(prefix) ? RouteReason.LOCAL : RouteReason.FILTERED);
        } else {
            set(prefix, Collections.min(candidates, NEAREST), now);
        }
    }

    private void set(Prefix prefix, Target target, long now) {
        Optional<Peer> peer = target.adjacency().nextHopFor(prefix);
        if (peer.isEmpty()) {
            remove(prefix, RouteReason.NO_IPV6);
            outbox.warn(
                    "ipv6",
                    () -> "no route to " + prefix + ": the link to "
                            + target.adjacency().peer() + " has no IPv6; enable it at both ends",
                    now);
            return;
        }
        Chosen before = routes.put(prefix, new Chosen(target, peer.get()));
        if (before == null || !before.peer().equals(peer.get())) {
            outbox.act(new Action.SetRoute(Route.via(prefix, peer.get()), reason(before, target)));
        }
    }

    private static RouteReason reason(@Nullable Chosen before, Target target) {
        if (before == null) {
            return RouteReason.LEARNED;
        }
        if (before.target().vertex() != target.vertex()) {
            return RouteReason.ANNOUNCER_CHANGED;
        }
        return before.target().nextHop().isLost ? RouteReason.NEXT_HOP_LOST : RouteReason.PATH_CHANGED;
    }

    private void remove(Prefix prefix, RouteReason reason) {
        if (routes.remove(prefix) != null) {
            outbox.act(new Action.RemoveRoute(prefix, reason));
        }
    }

    private boolean isOwn(Prefix prefix) {
        return Collections.binarySearch(own, prefix) >= 0;
    }
}
