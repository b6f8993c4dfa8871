package org.starmesh.daemon.fib;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Route;
import org.starmesh.kernel.route.KernelRoute;

/** How one reconciler's routes look in the kernel. */
public interface RouteForm {
    /** Null if it cannot be installed for now. */
    @Nullable
    KernelRoute translate(Route route);

    boolean isOurs(KernelRoute route);

    /** Whether it is where we would put a route to its prefix. */
    boolean hasOurPlace(KernelRoute route);
}
