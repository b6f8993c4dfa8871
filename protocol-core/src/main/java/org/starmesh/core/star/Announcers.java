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
    record Announcer(
            Vertex vertex, StarNeighbor nextHop, Adjacency adjacency, int reportedDistance, List<Prefix> prefixes) {}

    /**
     * Orders announcers by reported distance. The least reported distance to any announcer falls at each hop, just as
     * the distance to one router does, so the choice among announcers cannot loop either.
     */
    private static final Comparator<Announcer> NEAREST =
            Comparator.comparingInt(Announcer::reportedDistance).thenComparing(announcer -> announcer.vertex().id);

    /** More than one step of a link's cost, so that noise does not move traffic between announcers. */
    private static final double CLEARLY_NEARER = 1.25;

    private final Map<Prefix, List<Announcer>> byPrefix = new HashMap<>();
    private final Set<Prefix> shared = new HashSet<>();
    private @Nullable Announcer[] byVertex = {};

    /** This array and the next copy fields of {@link #byVertex}, so that the scan for changes reads no object. */
    private @Nullable Adjacency[] adjacencies = {};

    private int[] distances = {};

    /** Takes in a recomputation, and adds to {@code touched} each prefix whose route may have changed. */
    @SuppressWarnings("ReferenceEquality") // An equal adjacency in a new object only costs a needless look.
    void update(FreshTree fresh, NextHops nextHops, ReportedDistances reportedDistances, Set<Prefix> touched) {
        if (byVertex.length < fresh.capacity()) {
            byVertex = Arrays.copyOf(byVertex, fresh.capacity());
            adjacencies = Arrays.copyOf(adjacencies, fresh.capacity());
            distances = Arrays.copyOf(distances, fresh.capacity());
        }
        for (int index = 0; index < byVertex.length; index++) {
            StarNeighbor next = fresh.isDestination(index) ? nextHops.to(index) : null;
            if (next == null) {
                if (byVertex[index] != null) {
                    replace(index, null, touched);
                }
            } else if (adjacencies[index] != next.adjacency
                    || distances[index] != reportedDistances.distanceTo(index)) {
                Vertex vertex = fresh.destination(index);
                replace(
                        index,
                        new Announcer(
                                vertex,
                                next,
                                next.adjacency,
                                reportedDistances.distanceTo(index),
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
    Announcer nearest(Prefix prefix) {
        List<Announcer> candidates = byPrefix.get(prefix);
        return candidates == null ? null : Collections.min(candidates, NEAREST);
    }

    boolean isReachable(Vertex vertex) {
        return byVertex[vertex.index] != null;
    }

    /** Whether outdated reported distances send some prefix to one announcer although another is clearly nearer. */
    boolean overlooksNearerAnnouncer(FreshTree fresh) {
        for (Prefix prefix : shared) {
            List<Announcer> candidates = Objects.requireNonNull(byPrefix.get(prefix));
            int nearest = candidates.stream()
                    .mapToInt(announcer -> fresh.distanceTo(announcer.vertex().index))
                    .min()
                    .orElseThrow();
            int chosen = fresh.distanceTo(Collections.min(candidates, NEAREST).vertex().index);
            if (chosen > CLEARLY_NEARER * nearest || chosen - nearest >= Cost.RADIO_HOP.value() / 2 + nearest / 16) {
                return true;
            }
        }
        return false;
    }

    /** Whether one of the vertex's prefixes has a second announcer. */
    boolean sharesAPrefix(Vertex vertex) {
        return vertex.announcement.prefixes().stream().anyMatch(shared::contains);
    }

    private void replace(int index, @Nullable Announcer next, Set<Prefix> touched) {
        Announcer old = byVertex[index];
        byVertex[index] = next;
        adjacencies[index] = next == null ? null : next.adjacency();
        distances[index] = next == null ? 0 : next.reportedDistance();
        if (old != null) {
            old.prefixes()
                    .forEach(prefix -> change(
                            prefix, list -> list.removeIf(announcer -> announcer.vertex() == old.vertex()), touched));
        }
        if (next != null) {
            next.prefixes().forEach(prefix -> change(prefix, list -> list.add(next), touched));
        }
    }

    private void change(Prefix prefix, Consumer<List<Announcer>> change, Set<Prefix> touched) {
        List<Announcer> candidates = byPrefix.computeIfAbsent(prefix, _prefix -> new ArrayList<>(1));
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
