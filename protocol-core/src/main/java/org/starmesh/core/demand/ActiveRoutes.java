package org.starmesh.core.demand;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.Action;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;
import org.starmesh.core.output.Outbox;

/** Which prefixes carry packets. The kernel forwards them unseen, so each is watched from time to time. */
public final class ActiveRoutes {
    private final Outbox outbox;

    /** When each prefix is next watched or, if it is being watched, when it expires. */
    private final Deadlines<Prefix> timers = new Deadlines<>();

    private final Set<Prefix> watched = new HashSet<>();
    private List<Prefix> moreSpecifics = List.of();
    private long lifetimeMillis;

    public ActiveRoutes(Settings settings, Outbox outbox) {
        this.outbox = outbox;
        configure(settings);
    }

    public void configure(Settings settings) {
        lifetimeMillis = settings.get(Constant.DISCOVERY_ROUTE_LIFETIME);
    }

    /** Returns whether it was not in use before. */
    public boolean add(Prefix prefix, long now) {
        watched.remove(prefix);
        return timers.set(prefix, now + lifetimeMillis / 4);
    }

    /** Like {@link #add}, but leaves a running timer alone. */
    public boolean addIfAbsent(Prefix prefix, long now) {
        return !prefixes().contains(prefix) && add(prefix, now);
    }

    public void renew(Prefix prefix, long now) {
        if (prefixes().contains(prefix)) {
            add(prefix, now);
        }
    }

    /** The routes to install: those in use, and the longer ones that these would otherwise hide. */
    public <V> Map<Prefix, V> select(PrefixTable<V> routes) {
        Map<Prefix, V> selected = new TreeMap<>();
        prefixes().stream().flatMap(routes::within).forEach(route -> selected.put(route.getKey(), route.getValue()));
        moreSpecifics = selected.keySet().stream()
                .filter(prefix -> !prefixes().contains(prefix))
                .toList();
        return selected;
    }

    /** A selected route may come into use unseen, and must then outlast the wider one that has brought it along. */
    public void activateMoreSpecifics(long now) {
        moreSpecifics.forEach(prefix -> addIfAbsent(prefix, now));
        moreSpecifics = List.of();
    }

    /** A host may have dropped the watch along with the route, so a route that comes back is watched afresh. */
    public void routeAdded(Prefix prefix) {
        if (watched.contains(prefix)) {
            outbox.act(new Action.WatchRoute(prefix));
        }
    }

    public Set<Prefix> prefixes() {
        return timers.keys();
    }

    /** Returns whether any has expired: a whole lifetime of watching has shown no packet. */
    public boolean poll(long now) {
        boolean expired = false;
        for (Prefix prefix : timers.takeDue(now)) {
            if (watched.remove(prefix)) {
                expired = true;
            } else {
                watched.add(prefix);
                timers.set(prefix, now + lifetimeMillis);
                outbox.act(new Action.WatchRoute(prefix));
            }
        }
        return expired;
    }

    public long nextWake() {
        return timers.next();
    }
}
