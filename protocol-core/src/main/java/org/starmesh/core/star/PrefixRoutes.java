package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.output.Outbox;

/** Turns next hops towards routers into routes to their prefixes, and tells the host only of changes. */
final class PrefixRoutes {
    /** A reachable router, as its routes were last computed. */
    private record Target(Vertex vertex, Peer peer, int promise, List<Prefix> prefixes) {
        /** Runs for every destination at every change. Equal values in new objects only cost a needless look. */
        @SuppressWarnings("ReferenceEquality")
        boolean isStill(Vertex nowVertex, Peer nowPeer, int nowPromise, List<Prefix> nowPrefixes) {
            return vertex == nowVertex && peer == nowPeer && promise == nowPromise && prefixes == nowPrefixes;
        }
    }

    /**
     * The lowest promise to any announcer falls at each hop just as the promise to one router does, so the choice
     * among announcers cannot loop either.
     */
    private static final Comparator<Target> NEAREST =
            Comparator.comparingInt(Target::promise).thenComparing(target -> target.vertex().id);

    private final Outbox outbox;
    private final Map<Prefix, List<Target>> announcers = new HashMap<>();
    private final Map<Prefix, Target> routes = new HashMap<>();
    private final BitSet lengthsSeen = new BitSet();
    private @Nullable Target[] targets = {};
    private List<Prefix> own = List.of();

    PrefixRoutes(Outbox outbox) {
        this.outbox = outbox;
    }

    void update(TopologyGraph graph, FreshTree fresh, NextHops nextHops, Promises promises) {
        if (targets.length < graph.capacity()) {
            targets = Arrays.copyOf(targets, graph.capacity() + graph.capacity() / 4);
        }
        Set<Prefix> touched = new LinkedHashSet<>();
        if (!own.equals(graph.self.announcement.prefixes())) {
            touched.addAll(own);
            own = graph.self.announcement.prefixes();
            touched.addAll(own);
        }
        for (Target old : targets) {
            if (old != null && !fresh.reaches(old.vertex())) {
                replace(old.vertex().index, null, touched);
            }
        }
        for (Vertex destination : fresh.destinations()) {
            Target old = targets[destination.index];
            Peer peer = nextHops.to(destination).adjacency.peer();
            int promise = promises.distanceTo(destination.index);
            List<Prefix> prefixes = destination.announcement.prefixes();
            if (old == null || !old.isStill(destination, peer, promise, prefixes)) {
                replace(destination.index, new Target(destination, peer, promise, prefixes), touched);
            }
        }
        touched.forEach(this::reroute);
    }

    void clear() {
        routes.keySet().stream().sorted().forEach(prefix -> outbox.act(new Action.RemoveRoute(prefix)));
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
            Target target = routes.get(new Prefix(address.masked(length), length));
            if (target != null) {
                return target.vertex();
            }
        }
        return null;
    }

    List<RouteStatus> status(BiFunction<Route, Vertex, RouteStatus> describe) {
        return routes.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .map(route -> describe.apply(
                        Route.via(route.getKey(), route.getValue().peer()),
                        route.getValue().vertex()))
                .toList();
    }

    private void replace(int index, @Nullable Target next, Set<Prefix> touched) {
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

    private void reroute(Prefix prefix) {
        List<Target> candidates = announcers.getOrDefault(prefix, List.of());
        if (candidates.isEmpty()) {
            announcers.remove(prefix);
        }
        Target best = candidates.isEmpty() || Collections.binarySearch(own, prefix) >= 0
                ? null
                : Collections.min(candidates, NEAREST);
        if (best == null || best.peer().address().isIpv4() != prefix.address().isIpv4()) {
            if (routes.remove(prefix) != null) {
                outbox.act(new Action.RemoveRoute(prefix));
            }
            return;
        }
        lengthsSeen.set(prefix.length());
        Target before = routes.put(prefix, best);
        if (before == null || !before.peer().equals(best.peer())) {
            outbox.act(new Action.SetRoute(Route.via(prefix, best.peer())));
        }
    }
}
