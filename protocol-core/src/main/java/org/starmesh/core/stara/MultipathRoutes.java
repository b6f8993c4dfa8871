package org.starmesh.core.stara;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.demand.ActiveRoutes;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.demand.WantedRoutes;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;

/** Turns the shares of the destinations in use into weighted kernel routes. */
final class MultipathRoutes {
    private final RouterId self;
    private final Destinations destinations;
    private final ActiveRoutes activeRoutes;
    private final WantedRoutes wanted;
    private PrefixTable<Destination> nearest = new PrefixTable<>();
    private Set<RouterId> nextHops = Set.of();
    private List<RouteStatus> status = List.of();

    MultipathRoutes(RouterId self, Destinations destinations, ActiveRoutes activeRoutes, Outbox outbox) {
        this.self = self;
        this.destinations = destinations;
        this.activeRoutes = activeRoutes;
        wanted = new WantedRoutes(outbox);
    }

    PrefixTable<Destination> nearest() {
        return nearest;
    }

    boolean leadsThrough(RouterId neighbor) {
        return nextHops.contains(neighbor);
    }

    /**
     * Rebuilds the routes if the next hops have changed, or if {@code changed} says that the shares or the active
     * prefixes have.
     */
    void update(boolean changed, Collection<Adjacency> neighbors) {
        if (destinations.takeChanged()) {
            nearest = destinations.nearest();
        } else if (!changed) {
            return;
        }
        Collection<Destination> selected = activeRoutes.select(nearest).values();
        nextHops = selected.stream()
                .flatMap(each -> each.shares.weights().keySet().stream())
                .collect(Collectors.toSet());
        status = selected.stream().map(this::describe).toList();
        Map<Prefix, Route> table = new TreeMap<>();
        status.forEach(each -> table.put(each.route().prefix(), each.route()));
        wanted.replace(table, neighbors, this::whyRemoved).forEach(activeRoutes::routeAdded);
    }

    private RouteReason whyRemoved(Prefix prefix) {
        if (destinations.isOwn(prefix)) {
            return RouteReason.LOCAL;
        }
        return nearest.get(prefix) == null
                ? Objects.requireNonNullElse(destinations.whyRefused(prefix), RouteReason.UNREACHABLE)
                : RouteReason.EXPIRED;
    }

    /** The path shown has only the busiest next hop and the announcer, since STARA knows no routers between them. */
    RouteStatus describe(Destination destination) {
        Map<RouterId, Integer> weights = destination.shares.weights();
        List<Route.NextHop> hops = weights.entrySet().stream()
                .map(hop ->
                        new Route.NextHop(peerOf(hop.getKey(), destination), weights.size() == 1 ? 1 : hop.getValue()))
                .toList();
        RouterId busiest = Collections.max(weights.entrySet(), Map.Entry.comparingByValue())
                .getKey();
        return new RouteStatus(
                new Route(destination.key.prefix(), hops),
                new Cost(destination.offer().distance() * Cost.RADIO_HOP.value()),
                Stream.of(self, busiest, destination.key.announcer()).distinct().toList());
    }

    Peer peerOf(RouterId nextHop, Destination destination) {
        return Objects.requireNonNull(destinations.links().get(nextHop))
                .nextHopFor(destination.key.prefix())
                .orElseThrow();
    }

    List<RouteStatus> status() {
        return status;
    }

    boolean isInstalled(Prefix prefix) {
        return wanted.routes().containsKey(prefix);
    }

    void clear() {
        wanted.clear();
    }
}
