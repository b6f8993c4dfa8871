package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.link.Adjacency;

/** Which reachable routers announce each prefix. */
final class Announcers {
    /** A reachable router, as its routes were last computed. */
    record Target(Vertex vertex, Neighbor nextHop, Adjacency adjacency, int promise, List<Prefix> prefixes) {}

    /**
     * The lowest promise to any announcer falls at each hop just as the promise to one router does, so the choice
     * among announcers cannot loop either.
     */
    private static final Comparator<Target> NEAREST =
            Comparator.comparingInt(Target::promise).thenComparing(target -> target.vertex().id);

    /** More than one step of a link's cost, so that noise does not move traffic between announcers. */
    private static final double CLEARLY_NEARER = 1.25;

    private final Map<Prefix, List<Target>> byPrefix = new HashMap<>();
    private final Set<Prefix> shared = new HashSet<>();
    private @Nullable Target[] byVertex = {};

    /** These repeat the targets, so that the scan for changes reads no object. */
    private @Nullable Adjacency[] adjacencies = {};

    private int[] promised = {};

    /** Follows a recomputation, and adds each prefix whose route may have changed. */
    @SuppressWarnings("ReferenceEquality") // An equal adjacency in a new object only costs a needless look.
    void update(FreshTree fresh, NextHops nextHops, Promises promises, Set<Prefix> touched) {
        if (byVertex.length < fresh.capacity()) {
            byVertex = Arrays.copyOf(byVertex, fresh.capacity());
            adjacencies = Arrays.copyOf(adjacencies, fresh.capacity());
            promised = Arrays.copyOf(promised, fresh.capacity());
        }
        for (int index = 0; index < byVertex.length; index++) {
            Neighbor next = fresh.isDestination(index) ? nextHops.to(index) : null;
            if (next == null) {
                if (byVertex[index] != null) {
                    replace(index, null, touched);
                }
            } else if (adjacencies[index] != next.adjacency || promised[index] != promises.distanceTo(index)) {
                Vertex vertex = fresh.destination(index);
                replace(
                        index,
                        new Target(
                                vertex,
                                next,
                                next.adjacency,
                                promises.distanceTo(index),
                                vertex.announcement.prefixes()),
                        touched);
            }
        }
    }

    /** Makes the next update read the router afresh, since its announcement has changed. */
    void reread(Vertex vertex) {
        if (vertex.index < adjacencies.length) {
            adjacencies[vertex.index] = null;
        }
    }

    Set<Prefix> prefixes() {
        return byPrefix.keySet();
    }

    @Nullable
    Target nearest(Prefix prefix) {
        List<Target> candidates = byPrefix.get(prefix);
        return candidates == null ? null : Collections.min(candidates, NEAREST);
    }

    boolean isReachable(Vertex vertex) {
        return byVertex[vertex.index] != null;
    }

    /** Whether stale promises send some prefix to one announcer while another is clearly nearer. */
    boolean passOverANearerOne(FreshTree fresh) {
        for (Prefix prefix : shared) {
            List<Target> candidates = Objects.requireNonNull(byPrefix.get(prefix));
            int nearest = candidates.stream()
                    .mapToInt(target -> fresh.distanceTo(target.vertex().index))
                    .min()
                    .orElseThrow();
            int chosen = fresh.distanceTo(Collections.min(candidates, NEAREST).vertex().index);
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

    private void replace(int index, @Nullable Target next, Set<Prefix> touched) {
        Target old = byVertex[index];
        byVertex[index] = next;
        adjacencies[index] = next == null ? null : next.adjacency();
        promised[index] = next == null ? 0 : next.promise();
        if (old != null) {
            old.prefixes()
                    .forEach(prefix ->
                            change(prefix, list -> list.removeIf(target -> target.vertex() == old.vertex()), touched));
        }
        if (next != null) {
            next.prefixes().forEach(prefix -> change(prefix, list -> list.add(next), touched));
        }
    }

    private void change(Prefix prefix, Consumer<List<Target>> change, Set<Prefix> touched) {
        List<Target> candidates = byPrefix.computeIfAbsent(prefix, _prefix -> new ArrayList<>(1));
        change.accept(candidates);
        touched.add(prefix);
        if (candidates.isEmpty()) {
            byPrefix.remove(prefix);
        } else if (candidates.size() == 1) {
            shared.remove(prefix);
        } else {
            shared.add(prefix);
        }
    }
}
