package org.starmesh.sim.flood;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import org.starmesh.core.RouterId;

/** The newest advertisement of every router, and the shortest paths over them. */
final class LinkStateDatabase {
    private static final class Entry {
        Advertisement newest;
        int distance;
        RouterId firstHop;

        Entry(Advertisement newest) {
            this.newest = newest;
            firstHop = newest.router();
        }
    }

    private record Reached(Entry entry, int distance) implements Comparable<Reached> {
        @Override
        public int compareTo(Reached other) {
            return distance != other.distance
                    ? Integer.compare(distance, other.distance)
                    : entry.newest.router().compareTo(other.entry.newest.router());
        }
    }

    private final Map<RouterId, Entry> entries = new HashMap<>();

    long sequenceOf(RouterId router) {
        Entry entry = entries.get(router);
        return entry == null ? 0 : entry.newest.sequence();
    }

    void put(Advertisement advertisement) {
        entries.computeIfAbsent(advertisement.router(), _router -> new Entry(advertisement)).newest = advertisement;
    }

    Advertisements snapshot() {
        return new Advertisements(entries.values().stream()
                .map(entry -> entry.newest)
                .sorted(Comparator.comparing(Advertisement::router))
                .toList());
    }

    /**
     * The first hop to each destination, the nearest first. The source's own links always count; any other link counts
     * only if both of its ends advertise it.
     */
    Map<RouterId, RouterId> firstHopsFrom(RouterId source) {
        entries.values().forEach(entry -> entry.distance = Integer.MAX_VALUE);
        Entry root = Objects.requireNonNull(entries.get(source));
        root.distance = 0;
        Map<RouterId, RouterId> firstHops = new LinkedHashMap<>(2 * entries.size());
        PriorityQueue<Reached> frontier = new PriorityQueue<>(List.of(new Reached(root, 0)));
        while (!frontier.isEmpty()) {
            Reached next = frontier.remove();
            Entry at = next.entry();
            if (next.distance() > at.distance) {
                continue;
            }
            firstHops.put(at.newest.router(), at.firstHop);
            for (Advertisement.Link link : at.newest.links()) {
                Entry far = entries.get(link.to());
                int distance = at.distance + link.cost();
                if (far != null && distance < far.distance && (at == root || far.newest.linksTo(at.newest.router()))) {
                    far.distance = distance;
                    far.firstHop = at == root ? link.to() : at.firstHop;
                    frontier.add(new Reached(far, distance));
                }
            }
        }
        firstHops.remove(source);
        return firstHops;
    }
}
