package org.starmesh.core;

import java.util.List;

/**
 * A route that the router wants in the kernel. Every next hop is on-link, whatever its address. An IPv4 route may have
 * an IPv6 next hop.
 */
public record Route(Prefix prefix, List<NextHop> nextHops) {
    /** Flows are shared among a route's next hops in proportion to their weights. */
    public record NextHop(Peer peer, int weight) {}

    public Route {
        nextHops = List.copyOf(nextHops);
    }

    public static Route via(Prefix prefix, Peer peer) {
        return new Route(prefix, List.of(new NextHop(peer, 1)));
    }
}
