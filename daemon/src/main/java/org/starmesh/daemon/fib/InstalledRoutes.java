package org.starmesh.daemon.fib;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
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

    // What the routes depend on, or have depended on since the last reading.
    private final Set<Integer> interfaces = new HashSet<>();
    private final Set<InetAddress> preferredSources = new HashSet<>();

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
     * Whether the table may now differ from this picture of it. When an interface goes down or loses an address, the
     * kernel drops the routes that depended on it without an event.
     */
    boolean isOutdatedBy(KernelEvent event) {
        if (event instanceof KernelEvent.DeviceChanged change) {
            return (change.removed() || !change.device().isUp())
                    && interfaces.contains(change.device().index());
        }
        if (event instanceof KernelEvent.AddressChanged change) {
            return change.removed()
                    && (interfaces.contains(change.address().interfaceIndex())
                            || preferredSources.contains(change.address().address()));
        }
        return event instanceof KernelEvent.RouteChanged change && concernsUs(change.route());
    }

    void notice(KernelEvent event) {
        if (event instanceof KernelEvent.RouteChanged change && contests(change.route())) {
            contested.add(Addresses.prefixOf(change.route()));
            knowsContested = false;
        } else if (event instanceof KernelEvent.Overflow) {
            knowsContested = false;
        }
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
                routes.remove(key, route);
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
        routes.put(RouteKey.of(route), route);
        route.nextHops().forEach(hop -> interfaces.add(hop.interfaceIndex()));
        route.preferredSource().ifPresent(preferredSources::add);
    }

    private boolean contests(KernelRoute route) {
        return route.table() == mapping.table() && route.metric() == mapping.metric() && !mapping.isOurs(route);
    }

    private boolean concernsUs(KernelRoute route) {
        return mapping.isOurs(route) || contests(route);
    }
}
