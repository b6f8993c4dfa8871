package org.starmesh.core.distance;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.Announcement;
import org.starmesh.core.wire.Limits;

/**
 * A routing table as its router reports it.
 *
 * @param entries by destination, in the order of the ids
 * @param prefixes by router, the prefixes that the root carries for it or announces itself; implied ones are left out
 */
record TableReport(RouterId root, Map<RouterId, Entry> entries, Map<RouterId, List<Prefix>> prefixes) {

    /**
     * The distance to a destination, and its predecessor.
     *
     * @param predecessors usually just the second-to-last hop. If the path to the destination differs from the table's
     *     path to that hop, the list starts further back, at the last router up to which the two agree.
     */
    record Entry(int distance, List<RouterId> predecessors) {}

    List<Prefix> prefixesOf(RouterId router) {
        List<Prefix> stated = prefixes.get(router);
        return stated != null ? stated : Announcement.implied(router).prefixes();
    }

    /** What the table counts towards {@link Limits#REPORTED_ENTRIES}. */
    int size() {
        return entries.values().stream()
                        .mapToInt(entry -> entry.predecessors().size())
                        .sum()
                + prefixCount();
    }

    int prefixCount() {
        return prefixes.values().stream().mapToInt(List::size).sum();
    }

    /**
     * Finds the path to each destination by following predecessors. A destination whose predecessors never reach the
     * root is left out.
     */
    Map<RouterId, TracedPath> trace() {
        Map<RouterId, List<RouterId>> followers = new HashMap<>();
        entries.forEach((destination, entry) -> followers
                .computeIfAbsent(entry.predecessors().get(0), _anchor -> new ArrayList<>())
                .add(destination));
        Map<RouterId, TracedPath> paths = new HashMap<>();
        for (Deque<TracedPath> traced = new ArrayDeque<>(List.of(new TracedPath(root))); !traced.isEmpty(); ) {
            TracedPath anchor = traced.remove();
            paths.put(anchor.end, anchor);
            for (RouterId destination : followers.getOrDefault(anchor.end, List.of())) {
                Entry entry = Objects.requireNonNull(entries.get(destination));
                List<RouterId> predecessors = entry.predecessors();
                TracedPath path = anchor;
                for (RouterId hop : predecessors.subList(1, predecessors.size())) {
                    path = path.then(hop, 0);
                }
                if (path.hops < TracedPath.MAX_HOPS) {
                    traced.add(path.then(destination, entry.distance()));
                }
            }
        }
        return paths;
    }
}
