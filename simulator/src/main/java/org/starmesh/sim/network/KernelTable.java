package org.starmesh.sim.network;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;

/** A node's routing table. */
final class KernelTable {
    private final Map<Prefix, Route> routes = new HashMap<>();
    /** The routes whose next packet the router wants to be told of. */
    private final Set<Prefix> watched = new HashSet<>();
    /** A large mesh has millions of routes but few next hops at each node, so routes share these lists. */
    private final Map<List<Route.NextHop>, List<Route.NextHop>> singleNextHops = new HashMap<>();

    Map<Prefix, Route> routes() {
        return routes;
    }

    void set(Route route) {
        routes.put(
                route.prefix(),
                route.nextHops().size() > 1
                        ? route
                        : new Route(route.prefix(), singleNextHops.computeIfAbsent(route.nextHops(), hops -> hops)));
    }

    void remove(Prefix prefix) {
        routes.remove(prefix);
    }

    @Nullable
    Route longestMatch(Address destination, int minLength) {
        Route route = null;
        for (int length = destination.bitLength(); length >= minLength && route == null; length--) {
            route = routes.get(new Prefix(destination.masked(length), length));
        }
        return route;
    }

    void watch(Prefix prefix) {
        watched.add(prefix);
    }

    /** Ends the watch on a route. Returns whether there was one. */
    boolean endWatch(Prefix prefix) {
        return watched.remove(prefix);
    }

    void endWatches() {
        watched.clear();
    }

    /** Picks a next hop by weight. Linux hashes each flow to one; here each packet counts as a flow of its own. */
    static Peer chooseNextHop(Route route, long packetNumber) {
        if (route.nextHops().size() == 1) {
            return route.nextHops().get(0).peer();
        }
        int total = route.nextHops().stream().mapToInt(Route.NextHop::weight).sum();
        int point = new SplittableRandom(31 * packetNumber
                        + route.nextHops().get(0).peer().address().hashCode())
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
