package org.starmesh.core.distance;

import java.util.List;
import java.util.function.Predicate;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/** An entry of the routing table that is tagged correct: its path has been traced and has no loop. */
public final class TracedRoute {
    final DistanceColumn column;
    final TracedPath path;
    final int distance;
    /** The destination's prefixes that pass the filter and that the link to the successor can carry. */
    final List<Prefix> prefixes;

    TracedRoute(DistanceColumn column, TracedPath path, Predicate<Prefix> filter) {
        this.column = column;
        this.path = path;
        distance = column.distanceAlong(path);
        List<Prefix> offered = column.table.prefixesOf(path.end);
        Predicate<Prefix> isCarried =
                prefix -> filter.test(prefix) && successor().nextHopFor(prefix).isPresent();
        prefixes = offered.size() == 1 && isCarried.test(offered.get(0)) ? offered : only(isCarried, offered);
    }

    private static List<Prefix> only(Predicate<Prefix> isCarried, List<Prefix> offered) {
        List<Prefix> carried = offered.stream().filter(isCarried).toList();
        return carried.size() == offered.size() ? offered : carried;
    }

    List<Prefix> refusedBy(Predicate<Prefix> filter) {
        List<Prefix> offered = column.table.prefixesOf(path.end);
        return offered.size() == prefixes.size()
                ? List.of()
                : offered.stream().filter(filter.negate()).toList();
    }

    RouterId destination() {
        return path.end;
    }

    Adjacency successor() {
        return column.adjacency;
    }

    public boolean passesThrough(RouterId router) {
        return path.anyMatch(router::equals);
    }

    public Peer nextHopFor(Prefix prefix) {
        return successor().nextHopFor(prefix).orElseThrow();
    }
}
