package org.starmesh.daemon.fib;

import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.route.KernelRoute;

/** What tells one route of a table from another. */
record RouteKey(Prefix prefix, int metric) implements Comparable<RouteKey> {
    static RouteKey of(KernelRoute route) {
        return new RouteKey(Addresses.prefixOf(route), route.metric());
    }

    @Override
    public int compareTo(RouteKey other) {
        int byPrefix = prefix.compareTo(other.prefix);
        return byPrefix != 0 ? byPrefix : Integer.compareUnsigned(metric, other.metric);
    }
}
