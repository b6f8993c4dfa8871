package org.starmesh.core.star;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.sorted.SortedList;

/** Which reachable routers and stubs announce each prefix. */
final class Announcers {
    /**
     * Orders announcers by reported distance. The least reported distance to any announcer falls at each hop, just as
     * the distance to one router does, so the choice among announcers cannot loop either.
     *
     * <p>An announcer that is about to be reported counts with its cost through the next hop, which has reported it. A
     * changed cost makes a new stub, and the prefix would otherwise turn to another gateway until the report is out.
     */
    static final Comparator<Announcer> NEAREST = Comparator.<Announcer>comparingInt(
                    announcer -> announcer.reportedDistance)
            .thenComparing(announcer -> announcer.vertex.id);

    /** More than one step of a link's cost, so that noise does not move traffic between announcers. */
    private static final double CLEARLY_NEARER = 1.25;

    /** Each list is immutable, and in the order of the ids. */
    private final Map<Prefix, List<Announcer>> byPrefix = new HashMap<>();

    /** The prefixes with several announcers, by those announcers. Even a large table has few such groups. */
    private final Map<List<Announcer>, Set<Prefix>> shared = new LinkedHashMap<>();

    private final BitSet toReread = new BitSet();
    private @Nullable Announcer[] byVertex = {};

    /** This array and the next copy what {@link #byVertex} was computed from, so that the scan for changes reads no object. */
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
        BitSet moved = new BitSet(0);
        for (int index = 0; index < byVertex.length; index++) {
            if (!fresh.isDestination(index)) {
                forget(index, touched);
                continue;
            }
            StarNeighbor next = fresh.isOwnStub(index) ? null : nextHops.to(index);
            int distance = reportedDistances.distanceTo(index);
            if (distance == ReportedDistances.NONE) {
                distance = next == null ? fresh.distanceTo(index) : nextHops.feasibleCost(fresh.destination(index));
            }
            if (byVertex[index] == null
                    || toReread.get(index)
                    || adjacencies[index] != (next == null ? null : next.adjacency)
                    || distances[index] != distance) {
                moved.set(index, distances[index] != distance);
                renew(fresh.destination(index), next, distance, touched);
            }
        }
        toReread.clear();
        shared.forEach((group, prefixes) -> {
            if (!moved.isEmpty() && group.stream().anyMatch(announcer -> moved.get(announcer.vertex.index))) {
                touched.addAll(prefixes);
            }
        });
    }

    /** Makes the next update read the vertex afresh, since its announcement has changed. */
    void reread(Vertex vertex) {
        toReread.set(vertex.index);
    }

    Set<Prefix> prefixes() {
        return byPrefix.keySet();
    }

    List<Announcer> of(Prefix prefix) {
        return byPrefix.getOrDefault(prefix, List.of());
    }

    boolean isReachable(Vertex vertex) {
        return byVertex[vertex.index] != null;
    }

    /** Whether outdated reported distances send some prefix to one announcer although another is clearly nearer. */
    boolean overlooksNearerAnnouncer(FreshTree fresh) {
        for (List<Announcer> group : shared.keySet()) {
            int nearest = group.stream()
                    .mapToInt(announcer -> fresh.distanceTo(announcer.vertex.index))
                    .min()
                    .orElseThrow();
            int chosen = fresh.distanceTo(Collections.min(group, NEAREST).vertex.index);
            if (chosen > CLEARLY_NEARER * nearest || chosen - nearest >= Cost.RADIO_HOP.value() / 2 + nearest / 16) {
                return true;
            }
        }
        return false;
    }

    /** Whether a prefix of the router, or of one of its stubs, has a second announcer. */
    boolean sharesAPrefix(Vertex router) {
        return shared.keySet().stream().flatMap(List::stream).anyMatch(announcer -> announcer.vertex.owner == router);
    }

    private void forget(int index, Set<Prefix> touched) {
        Announcer old = byVertex[index];
        if (old != null) {
            setPrefixes(old, SortedList.empty(), touched);
            byVertex[index] = null;
            adjacencies[index] = null;
        }
    }

    private void renew(Vertex vertex, @Nullable StarNeighbor next, int distance, Set<Prefix> touched) {
        Announcer known = byVertex[vertex.index];
        Announcer announcer = known == null ? new Announcer(vertex) : known;
        Adjacency before = adjacencies[vertex.index];
        if (announcer.nextHop != next || (next != null && before != null && !next.adjacency.hasPeersOf(before))) {
            touched.addAll(announcer.prefixes);
        }
        announcer.nextHop = next;
        announcer.reportedDistance = distance;
        byVertex[vertex.index] = announcer;
        adjacencies[vertex.index] = next == null ? null : next.adjacency;
        distances[vertex.index] = distance;
        setPrefixes(announcer, vertex.announcement.prefixes(), touched);
    }

    private void setPrefixes(Announcer announcer, SortedList<Prefix> prefixes, Set<Prefix> touched) {
        prefixes.changesSince(
                announcer.prefixes,
                added -> regroup(added, with(of(added), announcer), touched),
                removed -> regroup(
                        removed,
                        of(removed).stream().filter(each -> each != announcer).toList(),
                        touched));
        announcer.prefixes = prefixes;
    }

    private static List<Announcer> with(List<Announcer> group, Announcer added) {
        return group.isEmpty()
                ? added.alone
                : Stream.concat(group.stream(), Stream.of(added))
                        .sorted(Comparator.comparing(each -> each.vertex.id))
                        .toList();
    }

    private void regroup(Prefix prefix, List<Announcer> group, Set<Prefix> touched) {
        touched.add(prefix);
        List<Announcer> before = group.isEmpty() ? byPrefix.remove(prefix) : byPrefix.put(prefix, group);
        if (before != null && before.size() > 1) {
            shared.computeIfPresent(
                    before, (_group, prefixes) -> prefixes.remove(prefix) && prefixes.isEmpty() ? null : prefixes);
        }
        if (group.size() > 1) {
            shared.computeIfAbsent(group, _group -> new LinkedHashSet<>()).add(prefix);
        }
    }
}
