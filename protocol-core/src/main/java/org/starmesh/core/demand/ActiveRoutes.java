package org.starmesh.core.demand;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.starmesh.core.Action;
import org.starmesh.core.Constant;
import org.starmesh.core.Prefix;
import org.starmesh.core.Settings;
import org.starmesh.core.output.Outbox;

/**
 * Tracks which prefixes carry packets. The router does not see what the kernel forwards, so a quarter of a lifetime
 * after a prefix was last used, it asks the host to watch the route. A packet renews the prefix, and a whole lifetime
 * of watching without one expires it.
 */
public final class ActiveRoutes {
    private final Outbox outbox;

    /** When each prefix is next watched or, if it is being watched, when it expires. */
    private final Deadlines<Prefix> timers = new Deadlines<>();

    private final Set<Prefix> watched = new HashSet<>();
    private final BitSet lengthsSeen = new BitSet();
    private Set<Prefix> moreSpecifics = new TreeSet<>();
    private long lifetimeMillis;

    public ActiveRoutes(Settings settings, Outbox outbox) {
        this.outbox = outbox;
        configure(settings);
    }

    public void configure(Settings settings) {
        lifetimeMillis = settings.get(Constant.DISCOVERY_ROUTE_LIFETIME);
    }

    /** Marks the prefix as just used. Returns whether it was inactive before. */
    public boolean add(Prefix prefix, long now) {
        watched.remove(prefix);
        lengthsSeen.set(prefix.length());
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

    /**
     * Returns the routes to install: the active ones, and the more specific ones whose packets these would otherwise
     * take. The latter are noted for {@link #activateMoreSpecifics}.
     */
    public <V> Map<Prefix, V> select(PrefixTable<V> routes) {
        Map<Prefix, V> selected = new TreeMap<>();
        prefixes().stream().flatMap(routes::within).forEach(route -> selected.put(route.getKey(), route.getValue()));
        moreSpecifics = selected.keySet().stream()
                .filter(prefix -> !prefixes().contains(prefix))
                .collect(Collectors.toCollection(TreeSet::new));
        return selected;
    }

    /** The same for one route: returns whether to install it. */
    public boolean select(Prefix prefix) {
        if (prefixes().contains(prefix)) {
            return true;
        }
        boolean isCovered = lengthsSeen.stream()
                .takeWhile(length -> length < prefix.length())
                .anyMatch(length ->
                        prefixes().contains(new Prefix(prefix.address().masked(length), length)));
        if (isCovered) {
            moreSpecifics.add(prefix);
        }
        return isCovered;
    }

    /**
     * Gives each more specific route a timer of its own. The kernel may start to use such a route, which must then
     * outlast the covering route that caused its installation.
     */
    public void activateMoreSpecifics(long now) {
        moreSpecifics.forEach(prefix -> addIfAbsent(prefix, now));
        moreSpecifics.clear();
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

    /** Starts the watches that are due. Returns the prefixes that have expired. */
    public List<Prefix> poll(long now) {
        List<Prefix> expired = new ArrayList<>(0);
        for (Prefix prefix : timers.takeDue(now)) {
            if (watched.remove(prefix)) {
                expired.add(prefix);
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
