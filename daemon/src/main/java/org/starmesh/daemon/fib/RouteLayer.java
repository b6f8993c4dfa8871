package org.starmesh.daemon.fib;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.route.KernelRoute;

/**
 * The routes that one part wants besides the router's. They are installed, repaired, inherited and removed as the
 * router's are, so they must have the configured table and protocol.
 */
public final class RouteLayer {
    private final Map<RouteKey, KernelRoute> routes = new TreeMap<>();
    private final Consumer<RouteKey> changed;

    RouteLayer(Consumer<RouteKey> changed) {
        this.changed = changed;
    }

    /** Makes these the layer's only routes. What stays the same is not written again. */
    public void set(Collection<KernelRoute> wanted) {
        replace(List.copyOf(routes.values()), wanted);
    }

    /** Exchanges some of the layer's routes for others. */
    void replace(Collection<KernelRoute> before, Collection<KernelRoute> after) {
        Set<RouteKey> kept = new HashSet<>();
        for (KernelRoute route : after) {
            RouteKey key = RouteKey.of(route);
            kept.add(key);
            if (!route.equals(routes.put(key, route))) {
                changed.accept(key);
            }
        }
        for (KernelRoute route : before) {
            RouteKey key = RouteKey.of(route);
            if (!kept.contains(key) && routes.remove(key) != null) {
                changed.accept(key);
            }
        }
    }

    @Nullable
    KernelRoute get(RouteKey key) {
        return routes.get(key);
    }

    Set<RouteKey> keys() {
        return routes.keySet();
    }
}
