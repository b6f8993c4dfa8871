package org.starmesh.daemon.fib;

import org.jspecify.annotations.Nullable;
import org.starmesh.core.Route;
import org.starmesh.kernel.route.KernelRoute;

/** How the routes of one reconciler are written to the kernel, and recognized there. */
public interface RouteMapping {
    /** Null if the route cannot be installed for now, for example because its interface is gone. */
    @Nullable
    KernelRoute translate(Route route);

    boolean isOurs(KernelRoute route);

    int table();

    int protocol();

    /** The metric of every translated route. */
    int metric();
}
