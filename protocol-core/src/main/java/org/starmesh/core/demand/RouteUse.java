package org.starmesh.core.demand;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.Action;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.Settings;
import org.starmesh.core.output.Outbox;

/** Which prefixes carry packets. The kernel forwards them unseen, so each is watched from time to time. */
public final class RouteUse {
    private record Timer(long dueAt, boolean watching) {}

    private final Outbox outbox;
    private final Map<Prefix, Timer> timers = new TreeMap<>();
    private List<Prefix> broughtAlong = List.of();
    private long lifetimeMillis;
    private long nextWake = Router.NEVER;

    public RouteUse(Settings settings, Outbox outbox) {
        this.outbox = outbox;
        configure(settings);
    }

    public void configure(Settings settings) {
        lifetimeMillis = settings.get(Constant.DISCOVERY_ROUTE_LIFETIME);
    }

    /** Returns whether it was not in use before. */
    public boolean add(Prefix prefix, long now) {
        long watchAt = now + lifetimeMillis / 4;
        nextWake = Math.min(nextWake, watchAt);
        return timers.put(prefix, new Timer(watchAt, false)) == null;
    }

    /** Like {@link #add}, but leaves a running timer alone. */
    public boolean addIfAbsent(Prefix prefix, long now) {
        return !timers.containsKey(prefix) && add(prefix, now);
    }

    public void renew(Prefix prefix, long now) {
        if (timers.containsKey(prefix)) {
            add(prefix, now);
        }
    }

    /** The routes to install: those in use, and the longer ones that these would otherwise hide. */
    public <V> Map<Prefix, V> select(PrefixTable<V> routes) {
        Map<Prefix, V> selected = new TreeMap<>();
        timers.keySet().stream()
                .flatMap(routes::within)
                .forEach(route -> selected.put(route.getKey(), route.getValue()));
        broughtAlong = selected.keySet().stream()
                .filter(prefix -> !timers.containsKey(prefix))
                .toList();
        return selected;
    }

    /** A selected route may come into use unseen, and must then outlast the wider one that has brought it along. */
    public void timeSelected(long now) {
        broughtAlong.forEach(prefix -> addIfAbsent(prefix, now));
        broughtAlong = List.of();
    }

    /** A host may have dropped the watch along with the route, so a route that comes back is watched afresh. */
    public void routed(Prefix prefix) {
        Timer timer = timers.get(prefix);
        if (timer != null && timer.watching()) {
            outbox.act(new Action.WatchRoute(prefix));
        }
    }

    public Set<Prefix> prefixes() {
        return timers.keySet();
    }

    /** Returns whether any has expired: a whole lifetime of watching has shown no packet. */
    public boolean poll(long now) {
        if (now < nextWake) {
            return false;
        }
        boolean expired = timers.values().removeIf(timer -> timer.watching() && now >= timer.dueAt());
        timers.replaceAll((prefix, timer) -> {
            if (now < timer.dueAt()) {
                return timer;
            }
            outbox.act(new Action.WatchRoute(prefix));
            return new Timer(now + lifetimeMillis, true);
        });
        nextWake = timers.values().stream().mapToLong(Timer::dueAt).min().orElse(Router.NEVER);
        return expired;
    }

    public long nextWake() {
        return nextWake;
    }
}
