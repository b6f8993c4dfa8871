package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.ForeignRoutes.Outlet;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * Keeps a {@link NetState} current. Interfaces and addresses are few, and are read again whenever one changes. Routes
 * follow the kernel's events, and are read only where those fall short.
 */
public final class NetStateWatch {
    private static final long RETRY_MILLIS = 1000;

    /**
     * The kernel reports a lost interface or address first, and drops the routes that depended on it afterwards,
     * without an event. So routes are read this much later.
     */
    private static final long SETTLE_MILLIS = 50;

    private static final long MIN_ROUTE_READ_INTERVAL_MILLIS = 100;

    /** A long reading is followed by as long a pause, up to this limit, so that routing goes on during a burst. */
    private static final long MAX_PAUSE_MILLIS = 1000;

    /** While routes are kept out for lack of room, a removal leads to a reading this much later, to see if they fit. */
    private static final long OVERFLOW_READ_MILLIS = 5000;

    private record Suspect(Outlet outlet, long dueMillis) {}

    private final RouteNetlink netlink;
    private final RouteTracker tracker;
    private final Clock clock;
    private final Faults faults;

    /** Outlets that may have lost routes without an event, in the order in which they are due. */
    private final Deque<Suspect> suspects = new ArrayDeque<>();

    private Config config;
    private NetState view;
    private Set<Address> watched = Set.of();
    private Set<Prefix> changedPrefixes = Set.of();
    private boolean rulesChanged;
    private long interfacesDueMillis;
    private long routesDueMillis;
    private long routesAllowedMillis;
    private long settledMillis;

    public NetStateWatch(RouteNetlink netlink, Config config, PartContext context) {
        this.netlink = netlink;
        this.config = config;
        tracker = new RouteTracker(netlink, config, context.capacity());
        view = NetState.EMPTY.withRoutes(tracker.routes());
        clock = context.clock();
        faults = context.faults();
    }

    public NetState view() {
        return view;
    }

    public void reconfigure(Config changed) {
        config = changed;
        interfacesDueMillis = 0;
        if (!tracker.suits(changed)) {
            routesDueMillis = 0;
        }
    }

    /** From now on, {@link #refreshIfDue} reports changes of the routes that cover these addresses. */
    public void watchAddresses(Set<Address> addresses) {
        watched = Set.copyOf(addresses);
        if (!tracker.watch(watched)) {
            readRoutesAt(clock.nowMillis());
        }
    }

    /**
     * Reports that change nothing are common: Wi-Fi drivers send one with every scan, and the kernel one with every
     * router advertisement.
     */
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.RouteChanged change) {
            if (!tracker.apply(change)) {
                readRoutesAt(clock.nowMillis());
            } else if (change.removed()) {
                lookForRoom();
            }
        } else if (event instanceof KernelEvent.DeviceChanged change) {
            NetDevice device = change.device();
            if (change.removed() || !device.isRunning()) {
                suspect(new Outlet(device.index(), true));
                suspect(new Outlet(device.index(), false));
            }
            if (change.removed() || !device.equals(view.devices().get(device.index()))) {
                interfacesDueMillis = 0;
            }
        } else if (event instanceof KernelEvent.AddressChanged change) {
            if (change.removed()) {
                suspectRoutesOf(change.address());
            }
            if (change.removed() || !view.addresses().contains(change.address())) {
                interfacesDueMillis = 0;
            }
        } else if (event instanceof KernelEvent.RulesChanged) {
            rulesChanged = true;
            interfacesDueMillis = 0;
        } else if (event instanceof KernelEvent.Overflow || event instanceof KernelEvent.NextHopObjectRemoved) {
            interfacesDueMillis = 0;
            settledMillis = clock.nowMillis() + SETTLE_MILLIS;
            readRoutesAt(settledMillis);
        }
    }

    /** Routes depend on their preferred source, and in IPv4 on their interface having some address. */
    private void suspectRoutesOf(InterfaceAddress lost) {
        tracker.routes().outletsPreferring(lost.address()).forEach(this::suspect);
        boolean viewIsJustBefore =
                interfacesDueMillis == Router.NEVER && view.addresses().contains(lost);
        boolean hadAnother = view.addresses().stream()
                .anyMatch(other -> other.interfaceIndex() == lost.interfaceIndex()
                        && other.address() instanceof Inet4Address
                        && !other.equals(lost));
        if (lost.address() instanceof Inet4Address && !(viewIsJustBefore && hadAnother)) {
            suspect(new Outlet(lost.interfaceIndex(), true));
        }
    }

    private void lookForRoom() {
        if (tracker.exceededLimit().isPresent()) {
            readRoutesAt(clock.nowMillis() + OVERFLOW_READ_MILLIS);
        }
    }

    /** Not empty while some of the kernel's routes are ignored for lack of memory. */
    public List<Finding> problems() {
        return tracker.exceededLimit().stream()
                .mapToObj(limit -> new Finding(
                        Finding.Check.LIMIT,
                        "the kernel has routes to more than " + limit
                                + " prefixes that starmesh must follow, so some are ignored and not announced",
                        "narrow the rules under [[redistribute]], or use a board with more memory"))
                .toList();
    }

    private void suspect(Outlet outlet) {
        lookForRoom();
        if (routesDueMillis != Router.NEVER
                || !tracker.routes().prefixesBy(outlet).isEmpty()) {
            suspects.add(new Suspect(outlet, clock.nowMillis() + SETTLE_MILLIS));
        }
    }

    public void retryLater() {
        interfacesDueMillis = Math.min(interfacesDueMillis, clock.nowMillis() + RETRY_MILLIS);
    }

    /**
     * Returns whether the interfaces, the addresses, {@link NetState#routes} or the way to a gateway or a watched address
     * may have changed. Changes of other routes show only in {@link #changedPrefixes}.
     */
    public boolean refreshIfDue() {
        long nowMillis = clock.nowMillis();
        boolean interfacesDue = nowMillis >= interfacesDueMillis;
        changedPrefixes = Set.of();
        try {
            NetState fresh = interfacesDue ? view.withInterfacesFrom(netlink) : view;
            readDueRoutes(nowMillis);
            view = fresh;
        } catch (KernelException failure) {
            faults.netlinkFailed(Failure.reason(failure));
            interfacesDueMillis = nowMillis + RETRY_MILLIS;
            routesDueMillis = interfacesDueMillis;
            suspects.clear();
            return false;
        }
        if (interfacesDue) {
            interfacesDueMillis = Router.NEVER;
        }
        if (!tracker.routes().hasChanged()) {
            return interfacesDue;
        }
        changedPrefixes = tracker.routes().takeChanged();
        NetState before = view;
        view = view.withRoutes(tracker.routes());
        return interfacesDue || !view.routes().equals(before.routes()) || changesWayToWatchedAddress();
    }

    /** The prefixes whose routes the last {@link #refreshIfDue} found changed. */
    public Set<Prefix> changedPrefixes() {
        return changedPrefixes;
    }

    private void readDueRoutes(long nowMillis) throws KernelException {
        if (rulesChanged) {
            rulesChanged = false;
            if (!tracker.suitsPolicyRules()) {
                readRoutesAt(nowMillis);
            }
        }
        boolean readsAll = nowMillis >= routesDueMillis;
        if (readsAll) {
            long startNanos = System.nanoTime();
            tracker.readAll(config);
            long tookMillis = (System.nanoTime() - startNanos) / 1_000_000;
            routesAllowedMillis = nowMillis
                    + Math.max(MIN_ROUTE_READ_INTERVAL_MILLIS, tookMillis + Math.min(tookMillis, MAX_PAUSE_MILLIS));
            routesDueMillis = nowMillis < settledMillis ? routesAllowedMillis : Router.NEVER;
        }
        Set<Outlet> done = new HashSet<>();
        while (!suspects.isEmpty() && nowMillis >= suspects.getFirst().dueMillis()) {
            Outlet outlet = suspects.removeFirst().outlet();
            if (!readsAll && done.add(outlet) && !tracker.read(outlet)) {
                readRoutesAt(nowMillis);
            }
        }
    }

    private boolean changesWayToWatchedAddress() {
        Set<Address> addresses = new HashSet<>(watched);
        for (KernelRoute route : view.routes()) {
            route.nextHops().forEach(hop -> hop.gateway().map(Addresses::of).ifPresent(addresses::add));
        }
        return changedPrefixes.stream().anyMatch(prefix -> addresses.stream().anyMatch(prefix::contains));
    }

    public long nextWakeMillis() {
        long suspectDueMillis =
                suspects.isEmpty() ? Router.NEVER : suspects.getFirst().dueMillis();
        return Math.min(suspectDueMillis, Math.min(interfacesDueMillis, routesDueMillis));
    }

    private void readRoutesAt(long wantedMillis) {
        routesDueMillis = Math.min(routesDueMillis, Math.max(wantedMillis, routesAllowedMillis));
    }
}
