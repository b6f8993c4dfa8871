package org.starmesh.daemon.fib;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Faults;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Our routes as the kernel has them, so far as we know, and the requests that change them. */
final class InstalledRoutes {
    private final RouteNetlink netlink;
    private final RouteMapping mapping;
    private final Faults faults;
    private final Map<RouteKey, KernelRoute> routes = new TreeMap<>();

    /** Prefixes where a foreign route has our metric. The kernel would replace that one instead of ours. */
    private final Set<Prefix> contested = new TreeSet<>();

    /** The kernel's reason for each route that it has refused. */
    private final Map<RouteKey, String> refused = new TreeMap<>();

    private final Dependencies<Integer> interfaces = new Dependencies<>();
    private final Dependencies<InetAddress> preferredSources = new Dependencies<>();
    private boolean isOutdated;

    /** Whether no foreign route can have come to our metric since the last reading. */
    private boolean knowsContested;

    InstalledRoutes(RouteNetlink netlink, RouteMapping mapping, Faults faults) {
        this.netlink = netlink;
        this.mapping = mapping;
        this.faults = faults;
    }

    Map<RouteKey, KernelRoute> all() {
        return Collections.unmodifiableMap(routes);
    }

    Map<RouteKey, String> refused() {
        return Collections.unmodifiableMap(refused);
    }

    /**
     * Returns whether the table may now differ from this picture of it, so that {@link #isInDoubt} must be asked. When an
     * interface goes down or loses an address, the kernel drops the routes that depended on it without an event.
     */
    boolean notice(KernelEvent event) {
        if (event instanceof KernelEvent.DeviceChanged change) {
            return (change.removed() || !change.device().isUp())
                    && interfaces.doubt(change.device().index());
        }
        if (event instanceof KernelEvent.AddressChanged change && change.removed()) {
            InetAddress lost = change.address().address();
            boolean mayEndFamily = lost instanceof Inet4Address || lost.isLinkLocalAddress();
            boolean byInterface =
                    mayEndFamily && interfaces.doubt(change.address().interfaceIndex());
            return preferredSources.doubt(lost) || byInterface;
        }
        if (event instanceof KernelEvent.RouteChanged change && concernsUs(change.route())) {
            if (contests(change.route())) {
                contested.add(Addresses.prefixOf(change.route()));
                knowsContested = false;
            }
            isOutdated = true;
            return true;
        }
        if (event instanceof KernelEvent.Overflow) {
            knowsContested = false;
            isOutdated = true;
            return true;
        }
        return false;
    }

    /** Whether the table must be read. It need not be once the routes that were in doubt have been replaced or removed. */
    boolean isInDoubt() {
        return isOutdated || interfaces.isAnyInDoubt() || preferredSources.isAnyInDoubt();
    }

    /**
     * Reads our routes again, and the foreign ones only if those may have changed unseen. Returns those of our routes that
     * have the key of another, and so must go.
     */
    List<KernelRoute> read() throws KernelException {
        List<KernelRoute> found =
                netlink.routes(knowsContested ? ours() : RouteScope.table(mapping.table()), this::concernsUs);
        routes.clear();
        if (!knowsContested) {
            contested.clear();
        }
        knowsContested = true;
        isOutdated = false;
        interfaces.clear();
        preferredSources.clear();
        List<KernelRoute> surplus = new ArrayList<>();
        for (KernelRoute route : found) {
            if (contests(route)) {
                contested.add(Addresses.prefixOf(route));
            } else if (routes.containsKey(RouteKey.of(route))) {
                surplus.add(route);
            } else {
                remember(route);
            }
        }
        return surplus;
    }

    /** Adds to the batch what makes the key's route equal to the goal. A null goal stands for no route. */
    void plan(RouteKey key, @Nullable KernelRoute goal, List<RouteChange> batch) {
        refused.remove(key);
        KernelRoute present = routes.get(key);
        if (Objects.equals(present, goal)) {
            return;
        }
        // Foreign routes are tracked only at the router's metric, so only there is a replacement known to be safe.
        if (present != null && goal != null && key.metric() == mapping.metric() && !contested.contains(key.prefix())) {
            batch.add(new RouteChange.Replace(goal));
            return;
        }
        if (present != null) {
            batch.add(new RouteChange.Delete(present));
        }
        if (goal != null) {
            batch.add(new RouteChange.Add(goal));
        }
    }

    /** Takes the kernel's answers to a batch. Returns whether it made every change. */
    boolean record(List<RouteChange> batch, List<Ack> acks) {
        boolean succeeded = true;
        for (int i = 0; i < batch.size(); i++) {
            KernelRoute route = batch.get(i).route();
            RouteKey key = RouteKey.of(route);
            Ack ack = acks.get(i);
            boolean deleting = batch.get(i) instanceof RouteChange.Delete;
            if (deleting && (ack.isOk() || ack.errno() == Errno.ESRCH)) {
                if (routes.remove(key, route)) {
                    count(route, -1);
                }
            } else if (ack.isOk()) {
                remember(route);
            } else {
                String attempt = deleting ? "remove" : "install";
                faults.netlinkFailed("cannot " + attempt + " the route to " + key.prefix() + ": " + ack.describe());
                if (!deleting) {
                    refused.put(key, ack.describe());
                }
                succeeded = false;
            }
        }
        return succeeded;
    }

    List<RouteChange> planRemovalOfAll() throws KernelException {
        return netlink.routes(ours(), mapping::isOurs).stream()
                .<RouteChange>map(RouteChange.Delete::new)
                .toList();
    }

    private RouteScope ours() {
        return RouteScope.table(mapping.table()).protocol(mapping.protocol());
    }

    private void remember(KernelRoute route) {
        KernelRoute replaced = routes.put(RouteKey.of(route), route);
        if (replaced != null) {
            count(replaced, -1);
        }
        count(route, 1);
    }

    private void count(KernelRoute route, int change) {
        route.nextHops().forEach(hop -> interfaces.count(hop.interfaceIndex(), change));
        route.preferredSource().ifPresent(address -> preferredSources.count(address, change));
    }

    private boolean contests(KernelRoute route) {
        return route.table() == mapping.table() && route.metric() == mapping.metric() && !mapping.isOurs(route);
    }

    private boolean concernsUs(KernelRoute route) {
        return mapping.isOurs(route) || contests(route);
    }
}
