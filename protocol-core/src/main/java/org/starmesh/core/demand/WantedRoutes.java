package org.starmesh.core.demand;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.starmesh.core.Action;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** Takes the whole table that a mode wants, and tells the host only of what has changed. */
public final class WantedRoutes {
    private final Outbox outbox;
    private Map<Prefix, Route> current = Map.of();

    public WantedRoutes(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Takes over the map, which the caller must not change. Returns the prefixes that had no route before. */
    public List<Prefix> replace(
            Map<Prefix, Route> wanted, Collection<Adjacency> neighbors, Function<Prefix, RouteReason> whyRemoved) {
        List<Prefix> added = new ArrayList<>();
        wanted.forEach((prefix, route) -> {
            Route before = current.get(prefix);
            if (before == null) {
                added.add(prefix);
                outbox.act(new Action.SetRoute(route, RouteReason.LEARNED));
            } else if (!before.equals(route)) {
                outbox.act(new Action.SetRoute(
                        route, stillLeadsTo(neighbors, before) ? RouteReason.PATH_CHANGED : RouteReason.NEXT_HOP_LOST));
            }
        });
        for (Prefix prefix : current.keySet()) {
            if (!wanted.containsKey(prefix)) {
                outbox.act(new Action.RemoveRoute(prefix, whyRemoved.apply(prefix)));
            }
        }
        current = wanted;
        return added;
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
