package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteChange;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Failure;

/**
 * Makes the configured table hold the wanted routes, and no others of our protocol. It never changes a route of
 * another protocol.
 */
public final class Reconciler implements Part, Diagnosable {
    /** How long the routes of an earlier run keep forwarding if no router can start. */
    static final long GRACE_MILLIS = 8000;

    /** The kernel announces some changes before it has dropped the routes that depended on them. */
    private static final long SETTLE_MILLIS = 50;

    private static final long MIN_READ_INTERVAL_MILLIS = 500;
    private static final long MAX_RETRY_MILLIS = 30_000;
    private static final int MAX_FINDINGS = 5;

    private final RouteNetlink netlink;
    private final RouteMapping mapping;
    private final InstalledRoutes installed;
    private final Clock clock;
    private final Faults faults;

    // These collections are trees because a hash table keeps the memory of its largest size.
    private final Map<Prefix, Route> wanted = new TreeMap<>();

    /** Routes of an earlier run that nobody has wanted again. They forward until the grace period ends. */
    private final Set<RouteKey> inherited = new TreeSet<>();

    /** The router's routes that wait for an interface. */
    private final Set<RouteKey> untranslated = new TreeSet<>();

    private final List<RouteLayer> above = new ArrayList<>();
    private final List<RouteLayer> below = new ArrayList<>();
    private Predicate<Route> veto = _route -> false;
    private Consumer<Prefix> listener = _prefix -> {};
    private Set<RouteKey> changed = new LinkedHashSet<>();
    private boolean isHeld;
    private boolean everRead;
    private boolean eventsLost;
    private long graceEndMillis = Router.NEVER;
    private long checkAtMillis = Router.NEVER;
    private long readAtMillis;
    private long lastReadMillis;
    private long retryMillis = MIN_READ_INTERVAL_MILLIS;

    public Reconciler(RouteNetlink netlink, RouteMapping mapping, PartContext context) {
        this.netlink = netlink;
        this.mapping = mapping;
        clock = context.clock();
        faults = context.faults();
        installed = new InstalledRoutes(netlink, mapping, faults);
    }

    /** A new layer, whose routes take the place of the router's that have the same prefix and metric. */
    public RouteLayer layerAbove() {
        RouteLayer layer = new RouteLayer(this::reconsider);
        above.add(layer);
        return layer;
    }

    /** A new layer, whose routes give way to the router's that have the same prefix and metric. */
    RouteLayer layerBelow() {
        RouteLayer layer = new RouteLayer(this::reconsider);
        below.add(layer);
        return layer;
    }

    /** Keeps the matching routes of the router out of the kernel. Every route is judged again, so call it rarely. */
    public void veto(Predicate<Route> unwanted) {
        veto = unwanted;
        mappingChanged(_route -> true);
    }

    /** The listener is told of each prefix whose {@link #translated} route may have changed. */
    void listen(Consumer<Prefix> newListener) {
        listener = newListener;
    }

    /**
     * Takes over the routes of an earlier run, and returns their next hops. The routes now stay until {@link #sweep}.
     * Call it when the first router starts.
     */
    public Set<NextHop> adopt() {
        reconcile();
        graceEndMillis = Router.NEVER;
        Set<NextHop> hops = new HashSet<>();
        for (RouteKey key : inherited) {
            KernelRoute route = installed.all().get(key);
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

    /** While held, it writes nothing. The caller must end the hold soon, and wake the loop for that. */
    public void hold(boolean held) {
        isHeld = held;
    }

    /** The kernel's route of ours to the prefix at the router's metric, whoever wanted it. */
    public Optional<KernelRoute> installed(Prefix prefix) {
        return Optional.ofNullable(installed.all().get(keyOf(prefix)));
    }

    /** The router's route to the prefix. */
    public Optional<Route> wanted(Prefix prefix) {
        return Optional.ofNullable(wanted.get(prefix));
    }

    /** The router's route to the prefix as it is written to the kernel, or null if there is none to write. */
    @Nullable
    KernelRoute translated(Prefix prefix) {
        Route route = wanted.get(prefix);
        return route == null || veto.test(route) ? null : mapping.translate(route);
    }

    public void want(Route route) {
        wanted.put(route.prefix(), route);
        reconsider(keyOf(route.prefix()));
        listener.accept(route.prefix());
    }

    public void withdraw(Prefix prefix) {
        wanted.remove(prefix);
        changed.add(keyOf(prefix));
        listener.accept(prefix);
    }

    /** Tries again the routes that could not be installed. */
    public void interfacesChanged() {
        changed.addAll(installed.refused().keySet());
        changed.addAll(untranslated);
        untranslated.forEach(key -> listener.accept(key.prefix()));
    }

    /** Translates the matching routes again. */
    public void mappingChanged(Predicate<Route> affected) {
        wanted.forEach((prefix, route) -> {
            if (affected.test(route)) {
                changed.add(keyOf(prefix));
                listener.accept(prefix);
            }
        });
    }

    @Override
    public void notice(KernelEvent event) {
        eventsLost |= event instanceof KernelEvent.Overflow;
        if (installed.notice(event)) {
            long earliest = Math.max(clock.nowMillis() + SETTLE_MILLIS, lastReadMillis + MIN_READ_INTERVAL_MILLIS);
            checkAtMillis = Math.min(checkAtMillis, earliest);
        }
    }

    @Override
    public long nextWakeMillis() {
        return isHeld ? Router.NEVER : Math.min(Math.min(checkAtMillis, readAtMillis), graceEndMillis);
    }

    @Override
    public void runDue() {
        if (!isHeld) {
            reconcile();
        }
    }

    /** Sends all that has changed as one batch. */
    private void reconcile() {
        long nowMillis = clock.nowMillis();
        if (nowMillis >= graceEndMillis) {
            graceEndMillis = Router.NEVER;
            changed.addAll(inherited);
            inherited.clear();
        }
        if (nowMillis >= checkAtMillis) {
            checkAtMillis = Router.NEVER;
            readAtMillis = installed.isInDoubt() ? nowMillis : readAtMillis;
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
            changed.forEach(key -> plan(key, batch));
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
        apply(installed.planRemovalOfAll());
    }

    private boolean apply(List<RouteChange> batch) throws KernelException {
        return batch.isEmpty() || installed.record(batch, netlink.apply(batch));
    }

    @Override
    public List<Finding> problems() {
        return installed.refused().entrySet().stream()
                .limit(MAX_FINDINGS)
                .map(each -> new Finding(
                        Finding.Check.NO_ROUTE,
                        "the kernel refuses the route to " + each.getKey().prefix() + ": " + each.getValue(),
                        "if another route has that prefix and metric "
                                + Integer.toUnsignedString(each.getKey().metric())
                                + ", remove it or change its metric; otherwise check the interface of the next hop"))
                .toList();
    }

    private RouteKey keyOf(Prefix prefix) {
        return new RouteKey(prefix, mapping.metric());
    }

    private void reconsider(RouteKey key) {
        inherited.remove(key);
        changed.add(key);
    }

    /** Reads what is really installed, plans the removal of surplus routes, and marks every route for comparison. */
    private void read(List<RouteChange> batch) throws KernelException {
        readAtMillis = Router.NEVER;
        lastReadMillis = clock.nowMillis();
        installed.read().forEach(surplus -> batch.add(new RouteChange.Delete(surplus)));
        for (RouteKey key : installed.all().keySet()) {
            if (!everRead && goal(key) == null) {
                inherited.add(key);
                graceEndMillis = clock.nowMillis() + GRACE_MILLIS;
            }
        }
        everRead = true;
        eventsLost = false;
        wanted.keySet().forEach(prefix -> changed.add(keyOf(prefix)));
        above.forEach(layer -> changed.addAll(layer.keys()));
        below.forEach(layer -> changed.addAll(layer.keys()));
        changed.addAll(installed.all().keySet());
        changed.addAll(installed.refused().keySet());
        changed.addAll(untranslated);
    }

    private void plan(RouteKey key, List<RouteChange> batch) {
        KernelRoute goal = goal(key);
        if (goal == null && key.metric() == mapping.metric() && wanted.containsKey(key.prefix())) {
            untranslated.add(key);
        } else {
            untranslated.remove(key);
        }
        if (goal != null || !inherited.contains(key)) {
            installed.plan(key, goal, batch);
        }
    }

    private @Nullable KernelRoute goal(RouteKey key) {
        KernelRoute goal = firstOf(above, key);
        if (goal == null && key.metric() == mapping.metric()) {
            goal = translated(key.prefix());
        }
        return goal == null ? firstOf(below, key) : goal;
    }

    private static @Nullable KernelRoute firstOf(List<RouteLayer> layers, RouteKey key) {
        for (RouteLayer layer : layers) {
            KernelRoute route = layer.get(key);
            if (route != null) {
                return route;
            }
        }
        return null;
    }
}
