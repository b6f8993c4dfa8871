package org.starmesh.core.demand;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** The routes that a mode wants in the kernel. The host is told only of changes. */
public final class WantedRoutes {
    private final Outbox outbox;
    private final Map<Prefix, Route> current = new TreeMap<>();

    public WantedRoutes(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Replaces the whole table. Returns the prefixes that had no route before. */
    public List<Prefix> replace(
            Map<Prefix, Route> wanted, Collection<Adjacency> neighbors, Function<Prefix, RouteReason> whyRemoved) {
        List<Prefix> added = new ArrayList<>();
        wanted.forEach((prefix, route) -> {
            if (set(route, neighbors)) {
                added.add(prefix);
            }
        });
        current.keySet().stream()
                .filter(prefix -> !wanted.containsKey(prefix))
                .toList()
                .forEach(prefix -> remove(prefix, whyRemoved.apply(prefix)));
        return added;
    }

    /** Returns whether the prefix had no route before. */
    public boolean set(Route route, Collection<Adjacency> neighbors) {
        Route before = current.put(route.prefix(), route);
        if (before == null) {
            outbox.act(new Action.SetRoute(route, RouteReason.LEARNED));
        } else if (!before.equals(route)) {
            outbox.act(new Action.SetRoute(
                    route, stillLeadsTo(neighbors, before) ? RouteReason.PATH_CHANGED : RouteReason.NEXT_HOP_LOST));
        }
        return before == null;
    }

    public void remove(Prefix prefix, RouteReason reason) {
        if (current.remove(prefix) != null) {
            outbox.act(new Action.RemoveRoute(prefix, reason));
        }
    }

    private static boolean stillLeadsTo(Collection<Adjacency> neighbors, Route route) {
        return route.nextHops().stream()
                .allMatch(hop -> neighbors.stream()
                        .anyMatch(
                                neighbor -> neighbor.nextHopFor(route.prefix()).equals(Optional.of(hop.peer()))));
    }

    public void clear() {
        replace(Map.of(), List.of(), _prefix -> RouteReason.STOPPING);
    }

    public Map<Prefix, Route> routes() {
        return current;
    }
}
