package org.starmesh.sim.network;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;

/** A node's routing table, which outlives its router. */
final class KernelTable {
    private final Map<Prefix, Route> routes = new HashMap<>();
    private final Set<Prefix> inherited = new HashSet<>();
    private final Set<Prefix> watched = new HashSet<>();
    private final Map<List<Route.NextHop>, List<Route.NextHop>> singleNextHops = new HashMap<>();
    private @Nullable RouteReason lastReason;

    Map<Prefix, Route> routes() {
        return routes;
    }

    @Nullable
    RouteReason lastReason() {
        return lastReason;
    }

    /** A new router takes over. Returns the next hops that it inherits. */
    Set<Peer> handOver() {
        inherited.clear();
        inherited.addAll(routes.keySet());
        watched.clear();
        return routes.values().stream()
                .flatMap(route -> route.nextHops().stream().map(Route.NextHop::peer))
                .collect(Collectors.toSet());
    }

    void sweep() {
        routes.keySet().removeAll(inherited);
        inherited.clear();
    }

    /** Returns false for an action that is not about routes. */
    boolean perform(Action action) {
        if (action instanceof Action.SetRoute set) {
            inherited.remove(set.route().prefix());
            lastReason = set.reason();
            routes.put(set.route().prefix(), sharingNextHop(set.route()));
        } else if (action instanceof Action.RemoveRoute remove) {
            lastReason = remove.reason();
            routes.remove(remove.prefix());
        } else if (action instanceof Action.WatchRoute watch) {
            watched.add(watch.prefix());
        } else if (action instanceof Action.Resumed) {
            sweep();
        } else {
            return false;
        }
        return true;
    }

    /** A large mesh has millions of routes, and few next hops at each node. */
    private Route sharingNextHop(Route route) {
        return route.nextHops().size() > 1
                ? route
                : new Route(route.prefix(), singleNextHops.computeIfAbsent(route.nextHops(), hops -> hops));
    }

    @Nullable
    Route longestMatch(Address destination, int leastLength) {
        Route route = null;
        for (int length = destination.bitLength(); length >= leastLength && route == null; length--) {
            route = routes.get(new Prefix(destination.masked(length), length));
        }
        return route;
    }

    /** Returns whether the route was being watched, which it is no longer. */
    boolean endWatch(Prefix prefix) {
        return watched.remove(prefix);
    }

    /** As if each packet were a flow of its own. */
    static Peer choose(Route route, long flow) {
        if (route.nextHops().size() == 1) {
            return route.nextHops().get(0).peer();
        }
        int total = route.nextHops().stream().mapToInt(Route.NextHop::weight).sum();
        int point = new SplittableRandom(
                        31 * flow + route.nextHops().get(0).peer().address().hashCode())
                .nextInt(total);
        for (Route.NextHop hop : route.nextHops()) {
            point -= hop.weight();
            if (point < 0) {
                return hop.peer();
            }
        }
        throw new IllegalStateException("the weights of " + route + " do not add up");
    }
}
