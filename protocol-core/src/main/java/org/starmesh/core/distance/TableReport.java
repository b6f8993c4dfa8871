package org.starmesh.core.distance;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.detour.Detour;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.sorted.SortedList;

/**
 * A routing table as its router reports it.
 *
 * @param entries by destination, in the order of the ids
 * @param prefixes of the root and of each destination; implied ones are left out
 * @param detours the root's routes to prefixes that it carries for no destination
 */
record TableReport(
        RouterId root,
        Map<RouterId, Entry> entries,
        Map<RouterId, PrefixListing> prefixes,
        SortedList<Detour> detours) {

    /**
     * The distance to a destination, and its predecessor.
     *
     * @param predecessors usually just the second-to-last hop. If the path to the destination differs from the table's
     *     path to that hop, the list starts further back, at the last router up to which the two agree.
     */
    record Entry(int distance, List<RouterId> predecessors) {}

    static TableReport empty(RouterId root) {
        return new TableReport(root, Map.of(), Map.of(), SortedList.empty());
    }

    PrefixListing prefixesOf(RouterId router) {
        PrefixListing stated = prefixes.get(router);
        return stated != null ? stated : PrefixListing.implied(router);
    }

    /**
     * How the root would deliver the prefix: to the nearest announcer that it carries the prefix for, or else by
     * its detour. Null if it would not.
     *
     * @param announcers in the order of their ids, so that a tie goes to the lower id, as it does at the root
     */
    @Nullable
    DetourPath offerFor(Prefix prefix, List<TracedAnnouncer> announcers) {
        DetourPath nearest = null;
        for (TracedAnnouncer announcer : announcers) {
            Entry entry = entries.get(announcer.id);
            int distance = entry != null ? entry.distance() : announcer.id.equals(root) ? 0 : Integer.MAX_VALUE;
            if (distance < (nearest == null ? Integer.MAX_VALUE : nearest.distance())
                    && prefixesOf(announcer.id).carried().has(prefix)) {
                nearest = DetourPath.ordinary(announcer.id, distance);
            }
        }
        return nearest != null ? nearest : Detour.find(detours, prefix);
    }

    /** What the table counts towards {@link Capacity#reportedEntries}. */
    int size() {
        return entries.values().stream()
                        .mapToInt(entry -> entry.predecessors().size())
                        .sum()
                + count(PrefixListing::carried)
                + count(PrefixListing::withheld)
                + detours.size();
    }

    /** What the table counts towards {@link Capacity#prefixes}. */
    int prefixCount() {
        return Math.max(count(PrefixListing::carried), count(PrefixListing::withheld));
    }

    private int count(Function<PrefixListing, List<Prefix>> part) {
        return prefixes.values().stream().map(part).mapToInt(List::size).sum();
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
