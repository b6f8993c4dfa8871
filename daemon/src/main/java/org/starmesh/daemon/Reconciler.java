package org.starmesh.daemon;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.kernel.Ack;
import org.starmesh.kernel.Errno;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.KernelEvent;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.KernelRoute;
import org.starmesh.kernel.NextHop;
import org.starmesh.kernel.RouteChange;
import org.starmesh.kernel.RouteNetlink;

/**
 * Makes the kernel's main table hold the wanted routes, and no others of our protocol. It never changes a route of
 * another protocol.
 */
final class Reconciler {
    static final int PROTOCOL = 143;

    /** High, so that an operator's own route to the same prefix wins. */
    static final int METRIC = 14_300;

    /** How long the routes of an earlier run keep forwarding while this run learns the mesh. */
    static final long GRACE_MILLIS = 8000;

    /** The kernel announces some changes before it has dropped the routes that depended on them. */
    private static final long SETTLE_MILLIS = 50;

    private static final long MIN_READ_INTERVAL_MILLIS = 500;
    private static final long MAX_RETRY_MILLIS = 30_000;

    private final RouteNetlink netlink;
    private final Function<String, OptionalInt> interfaceIndex;
    private final Faults faults;
    private final Map<Prefix, Route> wanted = new HashMap<>();
    private final Map<Prefix, KernelRoute> installed = new HashMap<>();

    /** Prefixes where a foreign route has our metric. The kernel would replace that one instead of ours. */
    private final Set<Prefix> contested = new HashSet<>();

    /** Found at the start, and neither wanted nor withdrawn since. */
    private final Set<Prefix> inherited = new HashSet<>();

    private Set<Prefix> changed = new LinkedHashSet<>();
    private boolean everRead;
    private boolean eventsLost;
    private long graceEndMillis = Router.NEVER;
    private long readAtMillis;
    private long lastReadMillis;
    private long retryMillis = MIN_READ_INTERVAL_MILLIS;

    Reconciler(RouteNetlink netlink, Function<String, OptionalInt> interfaceIndex, Faults faults) {
        this.netlink = netlink;
        this.interfaceIndex = interfaceIndex;
        this.faults = faults;
    }

    void want(Route route) {
        wanted.put(route.prefix(), route);
        inherited.remove(route.prefix());
        changed.add(route.prefix());
    }

    void withdraw(Prefix prefix) {
        wanted.remove(prefix);
        changed.add(prefix);
    }

    /** A link that goes down, or loses its last address, loses its routes with no event for them. */
    void interfacesChanged(long nowMillis) {
        readSoon(nowMillis);
    }

    void notice(KernelEvent event, long nowMillis) {
        if (event instanceof KernelEvent.Overflow) {
            eventsLost = true;
            readSoon(nowMillis);
        } else if (event instanceof KernelEvent.RouteChanged change && concernsUs(change.route())) {
            if (change.route().protocol() != PROTOCOL && !change.removed()) {
                contested.add(prefixOf(change.route()));
            }
            readSoon(nowMillis);
        }
    }

    long nextWakeMillis() {
        return Math.min(readAtMillis, graceEndMillis);
    }

    /** Sends all that has changed as one batch. */
    void reconcile(long nowMillis) {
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
                read(batch, nowMillis);
            }
            changed.forEach(prefix -> plan(prefix, batch));
            succeeded = apply(batch, nowMillis);
        } catch (KernelException failure) {
            faults.netlink(Failure.reason(failure), nowMillis);
            eventsLost = true;
        }
        // Clearing would keep the set's largest size, and cost that much each time.
        changed = new LinkedHashSet<>();
        if (!succeeded) {
            readAtMillis = Math.min(readAtMillis, nowMillis + retryMillis);
            retryMillis = reading ? Math.min(2 * retryMillis, MAX_RETRY_MILLIS) : retryMillis;
        } else if (reading) {
            retryMillis = MIN_READ_INTERVAL_MILLIS;
        }
    }

    void removeAll(long nowMillis) throws KernelException {
        List<RouteChange> batch = new ArrayList<>();
        for (KernelRoute route : netlink.routes(each -> concernsUs(each) && each.protocol() == PROTOCOL)) {
            batch.add(new RouteChange.Delete(route));
        }
        apply(batch, nowMillis);
    }

    private void readSoon(long nowMillis) {
        long earliest = Math.max(nowMillis + SETTLE_MILLIS, lastReadMillis + MIN_READ_INTERVAL_MILLIS);
        readAtMillis = Math.min(readAtMillis, earliest);
    }

    /** Takes the kernel's word for what is installed, and marks every prefix for comparison. */
    private void read(List<RouteChange> batch, long nowMillis) throws KernelException {
        readAtMillis = Router.NEVER;
        lastReadMillis = nowMillis;
        List<KernelRoute> found = netlink.routes(Reconciler::concernsUs);
        installed.clear();
        contested.clear();
        for (KernelRoute route : found) {
            Prefix prefix = prefixOf(route);
            if (route.protocol() != PROTOCOL) {
                contested.add(prefix);
                continue;
            }
            if (!everRead && !wanted.containsKey(prefix)) {
                inherited.add(prefix);
                graceEndMillis = nowMillis + GRACE_MILLIS;
            }
            boolean stray = route.metric() != METRIC || installed.putIfAbsent(prefix, route) != null;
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
        KernelRoute goal = translate(wanted.get(prefix));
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

    private boolean apply(List<RouteChange> batch, long nowMillis) throws KernelException {
        List<Ack> acks = batch.isEmpty() ? List.of() : netlink.apply(batch);
        boolean succeeded = true;
        for (int i = 0; i < batch.size(); i++) {
            KernelRoute route = batch.get(i).route();
            Prefix prefix = prefixOf(route);
            Ack ack = acks.get(i);
            boolean deleting = batch.get(i) instanceof RouteChange.Delete;
            if (deleting && (ack.isOk() || ack.errno() == Errno.ESRCH)) {
                installed.remove(prefix, route);
            } else if (ack.isOk()) {
                installed.put(prefix, route);
            } else {
                String attempt = deleting ? "remove" : "install";
                faults.netlink("cannot " + attempt + " the route to " + prefix + ": " + ack.describe(), nowMillis);
                succeeded = false;
            }
        }
        return succeeded;
    }

    /** In the form in which the kernel gives it back; null if none of its interfaces is in use. */
    private @Nullable KernelRoute translate(@Nullable Route route) {
        if (route == null) {
            return null;
        }
        List<NextHop> hops = new ArrayList<>();
        for (Route.NextHop hop : route.nextHops()) {
            OptionalInt index = interfaceIndex.apply(hop.peer().interfaceName());
            if (index.isPresent()) {
                InetAddress gateway = IpAddresses.of(hop.peer().address().bytes());
                hops.add(new NextHop(index.getAsInt(), Optional.of(gateway), true, hop.weight()));
            }
        }
        if (hops.isEmpty()) {
            return null;
        }
        NextHop first = hops.get(0);
        return new KernelRoute(
                IpAddresses.of(route.prefix().address().bytes()),
                route.prefix().length(),
                KernelRoute.UNICAST,
                KernelRoute.MAIN_TABLE,
                PROTOCOL,
                METRIC,
                Optional.empty(),
                hops.size() > 1 ? hops : List.of(new NextHop(first.interfaceIndex(), first.gateway(), true, 1)));
    }

    private static boolean concernsUs(KernelRoute route) {
        return route.table() == KernelRoute.MAIN_TABLE && (route.protocol() == PROTOCOL || route.metric() == METRIC);
    }

    private static Prefix prefixOf(KernelRoute route) {
        return new Prefix(
                Address.of(route.destination().getAddress()).masked(route.prefixLength()), route.prefixLength());
    }
}
