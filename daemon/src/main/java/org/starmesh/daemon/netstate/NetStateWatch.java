package org.starmesh.daemon.netstate;

import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * Keeps a {@link NetState} current. Kernel events only say when to read the kernel again, so a lost event cannot leave
 * this view of the kernel wrong.
 */
public final class NetStateWatch {
    private static final long RETRY_MILLIS = 1000;

    /**
     * The kernel reports a lost interface or address first, and drops the routes that depended on it afterwards,
     * without an event. So routes are read this much later.
     */
    private static final long SETTLE_MILLIS = 50;

    private static final long MIN_ROUTE_READ_INTERVAL_MILLIS = 100;

    private final RouteNetlink netlink;
    private final Clock clock;
    private final Faults faults;
    private Config config;
    private NetState view = NetState.EMPTY;
    private long interfacesDueMillis;
    private long routesDueMillis;
    private long routesAllowedMillis;
    private long settledMillis;

    public NetStateWatch(RouteNetlink netlink, Config config, PartContext context) {
        this.netlink = netlink;
        this.config = config;
        clock = context.clock();
        faults = context.faults();
    }

    public NetState view() {
        return view;
    }

    public void reconfigure(Config changed) {
        config = changed;
        interfacesDueMillis = 0;
        routesDueMillis = 0;
    }

    public void notice(KernelEvent event) {
        if (changesInterfaces(event)) {
            interfacesDueMillis = 0;
            settledMillis = clock.nowMillis() + SETTLE_MILLIS;
            readRoutesAt(settledMillis);
        } else if (event instanceof KernelEvent.RouteChanged change && mayChangeRoutes(change.route())) {
            readRoutesAt(clock.nowMillis());
        }
    }

    /**
     * Unchanged reports are common: Wi-Fi drivers send one with every scan, and the kernel one with every router
     * advertisement.
     */
    private boolean changesInterfaces(KernelEvent event) {
        if (event instanceof KernelEvent.DeviceChanged changed) {
            return changed.removed()
                    || !changed.device()
                            .equals(view.devices().get(changed.device().index()));
        }
        if (event instanceof KernelEvent.AddressChanged changed) {
            return changed.removed() || !view.addresses().contains(changed.address());
        }
        return event instanceof KernelEvent.Overflow;
    }

    /** A route that is of no interest still counts if it may have replaced a route that is in the view. */
    private boolean mayChangeRoutes(KernelRoute route) {
        if (NetState.matters(route, config)) {
            return true;
        }
        for (KernelRoute known : view.routes()) {
            if (known.prefixLength() == route.prefixLength()
                    && known.destination().equals(route.destination())) {
                return true;
            }
        }
        return false;
    }

    public void retryLater() {
        interfacesDueMillis = Math.min(interfacesDueMillis, clock.nowMillis() + RETRY_MILLIS);
    }

    /** Returns whether anything may have changed. */
    public boolean refreshIfDue() {
        long nowMillis = clock.nowMillis();
        boolean interfacesDue = nowMillis >= interfacesDueMillis;
        NetState fresh = view;
        try {
            if (interfacesDue) {
                fresh = fresh.withInterfacesFrom(netlink);
                interfacesDueMillis = Router.NEVER;
            }
            if (nowMillis >= routesDueMillis) {
                fresh = fresh.withRoutesFrom(netlink, config);
                routesAllowedMillis = nowMillis + MIN_ROUTE_READ_INTERVAL_MILLIS;
                routesDueMillis = nowMillis < settledMillis ? routesAllowedMillis : Router.NEVER;
            }
        } catch (KernelException failure) {
            faults.netlinkFailed(Failure.reason(failure));
            interfacesDueMillis = nowMillis + RETRY_MILLIS;
            routesDueMillis = interfacesDueMillis;
            return false;
        }
        boolean changed = interfacesDue || !fresh.routes().equals(view.routes());
        view = fresh;
        return changed;
    }

    public long nextWakeMillis() {
        return Math.min(interfacesDueMillis, routesDueMillis);
    }

    private void readRoutesAt(long wantedMillis) {
        routesDueMillis = Math.min(routesDueMillis, Math.max(wantedMillis, routesAllowedMillis));
    }
}
