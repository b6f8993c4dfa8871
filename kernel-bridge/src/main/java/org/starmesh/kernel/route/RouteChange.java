package org.starmesh.kernel.route;

/** A request to change the routing table. A route's key is its table, prefix and metric. */
public sealed interface RouteChange {
    KernelRoute route();

    /** Fails with EEXIST if any route has the key. */
    record Add(KernelRoute route) implements RouteChange {}

    /** Adds, or atomically replaces the first route with the key, <em>whatever its protocol</em>. */
    record Replace(KernelRoute route) implements RouteChange {}

    /** Removes a route with the key and the protocol, and the next hops if any are given. ESRCH if there is none. */
    record Delete(KernelRoute route) implements RouteChange {}
}
