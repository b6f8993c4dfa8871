package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * Makes the configured table hold the wanted routes, and no others of our protocol. It never changes a route of
 * another protocol.
 */
public final class Reconciler implements Part {
    /** How long the routes of an earlier run keep forwarding if no router can start. */
    static final long GRACE_MILLIS = 8000;

    /** The kernel announces some changes before it has dropped the routes that depended on them. */
    private static final long SETTLE_MILLIS = 50;

    private static final long MIN_READ_INTERVAL_MILLIS = 500;
    private static final long MAX_RETRY_MILLIS = 30_000;

    private final RouteNetlink netlink;
    private final RouteMapping mapping;
    private final Clock clock;
    private final Faults faults;
    private final Map<Prefix, Route> wanted = new HashMap<>();
    private final Map<Prefix, KernelRoute> installed = new HashMap<>();

    /** Prefixes where a foreign route has our metric. The kernel would replace that one instead of ours. */
    private final Set<Prefix> contested = new HashSet<>();

    /** Routes of an earlier run that the router has not set again. They forward until the grace period ends. */
    private final Set<Prefix> inherited = new HashSet<>();

    private Set<Prefix> changed = new LinkedHashSet<>();
    private boolean everRead;
    private boolean eventsLost;
    private long graceEndMillis = Router.NEVER;
    private long readAtMillis;
    private long lastReadMillis;
    private long retryMillis = MIN_READ_INTERVAL_MILLIS;

    public Reconciler(RouteNetlink netlink, RouteMapping mapping, PartContext context) {
        this.netlink = netlink;
        this.mapping = mapping;
        clock = context.clock();
        faults = context.faults();
    }

    /**
     * Takes over the routes of an earlier run, and returns their next hops. The routes now stay until {@link #sweep}.
     * Call it when the first router starts.
     */
    public Set<NextHop> adopt() {
        runDue();
        graceEndMillis = Router.NEVER;
        Set<NextHop> hops = new HashSet<>();
        for (Prefix prefix : inherited) {
            KernelRoute route = installed.get(prefix);
            hops.addAll(route == null ? List.of() : route.nextHops());
        }
        return hops;
    }

    /** Removes the inherited routes that the router has not set. Call it once the router has set all of its own. */
    public void sweep() {
        if (!inherited.isEmpty()) {
            graceEndMillis = clock.nowMillis();
        }
    }

    public Optional<Route> wanted(Prefix prefix) {
        return Optional.ofNullable(wanted.get(prefix));
    }

    public void want(Route route) {
        wanted.put(route.prefix(), route);
        inherited.remove(route.prefix());
        changed.add(route.prefix());
    }

    public void withdraw(Prefix prefix) {
        wanted.remove(prefix);
        changed.add(prefix);
    }

    /**
     * Plans a reading of the table. When an interface goes down or loses its last address, the kernel drops its routes
     * without an event.
     */
    public void interfacesChanged() {
        readSoon();
    }

    @Override
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.Overflow) {
            eventsLost = true;
            readSoon();
        } else if (event instanceof KernelEvent.RouteChanged change && concernsUs(change.route())) {
            if (!mapping.isOurs(change.route()) && !change.removed()) {
                contested.add(Addresses.prefixOf(change.route()));
            }
            readSoon();
        }
    }

    @Override
    public long nextWakeMillis() {
        return Math.min(readAtMillis, graceEndMillis);
    }

    /** Sends all that has changed as one batch. */
    @Override
    public void runDue() {
        long nowMillis = clock.nowMillis();
        if (nowMillis >= graceEndMillis) {
            graceEndMillis = Router.NEVER;
            inherited.clear();
            readAtMillis = nowMillis;
        }
        // After lost events a replacement is safe only once the table has been read again.
        boolean reading = nowMillis >= readAtMillis || ((eventsLost || !everRead) && !changed.isEmpty());
        if (!reading && changed.isEmpty()) {
            return;
        }
        boolean succeeded = false;
        try {
            List<RouteChange> batch = new ArrayList<>();
            if (reading) {
                read(batch);
            }
            changed.forEach(prefix -> plan(prefix, batch));
            succeeded = apply(batch);
        } catch (KernelException failure) {
            faults.netlinkFailed(Failure.reason(failure));
            eventsLost = true;
        }
        // A new set is made because clear() takes time in proportion to the largest size that the set ever had.
        changed = new LinkedHashSet<>();
        if (!succeeded) {
            readAtMillis = Math.min(readAtMillis, nowMillis + retryMillis);
            retryMillis = reading ? Math.min(2 * retryMillis, MAX_RETRY_MILLIS) : retryMillis;
        } else if (reading) {
            retryMillis = MIN_READ_INTERVAL_MILLIS;
        }
    }

    public void removeAll() throws KernelException {
        List<RouteChange> batch = new ArrayList<>();
        for (KernelRoute route : netlink.routes(mapping::isOurs)) {
            batch.add(new RouteChange.Delete(route));
        }
        apply(batch);
    }

    private void readSoon() {
        long earliest = Math.max(clock.nowMillis() + SETTLE_MILLIS, lastReadMillis + MIN_READ_INTERVAL_MILLIS);
        readAtMillis = Math.min(readAtMillis, earliest);
    }

    /** Reads what is really installed, plans the removal of misplaced routes, and marks every prefix for comparison. */
    private void read(List<RouteChange> batch) throws KernelException {
        readAtMillis = Router.NEVER;
        lastReadMillis = clock.nowMillis();
        List<KernelRoute> found = netlink.routes(this::concernsUs);
        installed.clear();
        contested.clear();
        for (KernelRoute route : found) {
            Prefix prefix = Addresses.prefixOf(route);
            if (!mapping.isOurs(route)) {
                contested.add(prefix);
                continue;
            }
            if (!everRead && !wanted.containsKey(prefix)) {
                inherited.add(prefix);
                graceEndMillis = clock.nowMillis() + GRACE_MILLIS;
            }
            boolean stray = !mapping.hasOurTableAndMetric(route) || installed.putIfAbsent(prefix, route) != null;
            if (stray && !inherited.contains(prefix)) {
                batch.add(new RouteChange.Delete(route));
            }
        }
        everRead = true;
        eventsLost = false;
        changed.addAll(wanted.keySet());
        changed.addAll(installed.keySet());
    }

    private void plan(Prefix prefix, List<RouteChange> batch) {
        KernelRoute present = installed.get(prefix);
        Route route = wanted.get(prefix);
        KernelRoute goal = route == null ? null : mapping.translate(route);
        if (goal == null) {
            if (present != null && !inherited.contains(prefix)) {
                batch.add(new RouteChange.Delete(present));
            }
        } else if (present == null) {
            batch.add(new RouteChange.Add(goal));
        } else if (!present.equals(goal)) {
            if (contested.contains(prefix)) {
                batch.add(new RouteChange.Delete(present));
                batch.add(new RouteChange.Add(goal));
            } else {
                batch.add(new RouteChange.Replace(goal));
            }
        }
    }

    private boolean apply(List<RouteChange> batch) throws KernelException {
        List<Ack> acks = batch.isEmpty() ? List.of() : netlink.apply(batch);
        boolean succeeded = true;
        for (int i = 0; i < batch.size(); i++) {
            KernelRoute route = batch.get(i).route();
            Prefix prefix = Addresses.prefixOf(route);
            Ack ack = acks.get(i);
            boolean deleting = batch.get(i) instanceof RouteChange.Delete;
            if (deleting && (ack.isOk() || ack.errno() == Errno.ESRCH)) {
                installed.remove(prefix, route);
            } else if (ack.isOk()) {
                installed.put(prefix, route);
            } else {
                String attempt = deleting ? "remove" : "install";
                faults.netlinkFailed("cannot " + attempt + " the route to " + prefix + ": " + ack.describe());
                succeeded = false;
            }
        }
        return succeeded;
    }

    private boolean concernsUs(KernelRoute route) {
        return mapping.isOurs(route) || mapping.hasOurTableAndMetric(route);
    }
}
