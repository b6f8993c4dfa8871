package org.starmesh.daemon.fib;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Route;
import org.starmesh.kernel.route.KernelRoute;

/** How one reconciler's routes look in the kernel. */
public interface RouteMapping {
    /** Null if it cannot be installed for now. */
    @Nullable
    KernelRoute translate(Route route);

    boolean isOurs(KernelRoute route);

    /** Whether it is where we would put a route to its prefix. */
    boolean hasOurTableAndMetric(KernelRoute route);
}
