package org.starmesh.core.star;

import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.output.Outbox;

/**
 * Turns next hops towards routers into routes to their prefixes, and tells the host only of changes.
 *
 * <p>A known prefix that gets no route is declined, and the report says so. Otherwise a neighbor could send its packets
 * here, and a shorter prefix could send them back.
 */
final class PrefixRoutes {
    /** The announcer that a route leads to, and its first hop. */
    record Chosen(Prefix prefix, Vertex announcer, StarNeighbor nextHop, Peer peer) {}

    private final Outbox outbox;
    private final Announcers announcers;

    /** Kept sorted, since sorting for each snapshot would delay the hellos. */
    private final Map<Prefix, Chosen> routes = new TreeMap<>();

    private final Set<Prefix> declined = new TreeSet<>();

    /** Prefixes that their next hop does not carry. Any neighbor's report may change their route. */
    private final Set<Prefix> detoured = new LinkedHashSet<>();

    private final BitSet lengthsSeen = new BitSet();
    private @Nullable List<Prefix> declinedList;
    private Set<Prefix> touched = new LinkedHashSet<>();
    private Predicate<Prefix> filter = _prefix -> true;
    private List<Prefix> own = List.of();

    PrefixRoutes(Announcers announcers, Outbox outbox) {
        this.announcers = announcers;
        this.outbox = outbox;
    }

    void filterBy(Predicate<Prefix> accepted) {
        filter = accepted;
        touched.addAll(announcers.prefixes());
    }

    void reconsider(List<Prefix> prefixes) {
        touched.addAll(prefixes);
    }

    void update(List<Prefix> ownPrefixes, FreshTree fresh, NextHops nextHops, PrefixDetours detours, long now) {
        if (!own.equals(ownPrefixes)) {
            touched.addAll(own);
            touched.addAll(ownPrefixes);
            own = ownPrefixes;
        }
        announcers.update(fresh, nextHops, detours.reportedDistances(), touched);
        touched.addAll(detoured);
        touched.forEach(prefix -> reroute(prefix, detours, now));
        // A new set, because clear() costs time in proportion to the largest size that the set has had.
        touched = new LinkedHashSet<>();
    }

    /** The declined prefixes, sorted. The same list is returned until they change. */
    List<Prefix> declined() {
        if (declinedList == null) {
            declinedList = List.copyOf(declined);
        }
        return declinedList;
    }

    void clear() {
        routes.keySet().forEach(prefix -> outbox.act(new Action.RemoveRoute(prefix, RouteReason.STOPPING)));
        routes.clear();
    }

    @Nullable
    Chosen get(Prefix prefix) {
        return routes.get(prefix);
    }

    int count() {
        return routes.size();
    }

    /** The route that packets for the address take, or null. */
    @Nullable
    Chosen routeFor(Address address) {
        for (int length = lengthsSeen.previousSetBit(address.bitLength());
                length >= 0;
                length = lengthsSeen.previousSetBit(length - 1)) {
            Prefix prefix = new Prefix(address.masked(length), length);
            if (routes.containsKey(prefix) || isOwn(prefix)) {
                return routes.get(prefix);
            }
        }
        return null;
    }

    List<RouteStatus> status(BiFunction<Route, Chosen, RouteStatus> describe) {
        return routes.entrySet().stream()
                .map(route -> describe.apply(
                        Route.via(route.getKey(), route.getValue().peer()), route.getValue()))
                .toList();
    }

    private void reroute(Prefix prefix, PrefixDetours detours, long now) {
        lengthsSeen.set(prefix.length());
        Announcers.Announcer nearest = announcers.nearest(prefix);
        boolean wanted = nearest != null && !isOwn(prefix);
        boolean accepted = wanted && filter.test(prefix);
        if (wanted && !accepted) {
            outbox.reportFiltered(prefix);
        }
        boolean direct = nearest != null && PrefixDetours.carries(nearest.nextHop(), prefix);
        if (accepted && !direct) {
            detoured.add(prefix);
        } else {
            detoured.remove(prefix);
        }
        if (nearest == null) {
            Chosen before = routes.get(prefix);
            remove(
                    prefix,
                    before != null && announcers.isReachable(before.announcer())
                            ? RouteReason.WITHDRAWN
                            : RouteReason.UNREACHABLE);
        } else if (!accepted) {
            remove(prefix, wanted ? RouteReason.FILTERED : RouteReason.LOCAL);
        } else {
            set(prefix, nearest, direct ? nearest.nextHop() : detours.detour(prefix, nearest.vertex()), now);
        }
        boolean declines = wanted && !routes.containsKey(prefix);
        if (declines ? declined.add(prefix) : declined.remove(prefix)) {
            declinedList = null;
        }
    }

    private void set(Prefix prefix, Announcers.Announcer nearest, @Nullable StarNeighbor carrier, long now) {
        if (carrier != null) {
            Chosen chosen = new Chosen(
                    prefix,
                    nearest.vertex(),
                    carrier,
                    carrier.adjacency.nextHopFor(prefix).orElseThrow());
            Chosen before = routes.put(prefix, chosen);
            if (before == null || !before.peer().equals(chosen.peer())) {
                outbox.act(new Action.SetRoute(Route.via(prefix, chosen.peer()), reason(before, chosen)));
            }
        } else if (nearest.adjacency().nextHopFor(prefix).isPresent()) {
            remove(prefix, RouteReason.DECLINED);
        } else {
            remove(prefix, RouteReason.NO_IPV6);
            outbox.warn(
                    "ipv6",
                    () -> "no route to " + prefix + ": the link to "
                            + nearest.adjacency().peer() + " has no IPv6; enable it at both ends",
                    now);
        }
    }

    private static RouteReason reason(@Nullable Chosen before, Chosen after) {
        if (before == null) {
            return RouteReason.LEARNED;
        }
        if (before.announcer() != after.announcer()) {
            return RouteReason.ANNOUNCER_CHANGED;
        }
        return before.nextHop().isLost ? RouteReason.NEXT_HOP_LOST : RouteReason.PATH_CHANGED;
    }

    private void remove(Prefix prefix, RouteReason reason) {
        if (routes.remove(prefix) != null) {
            outbox.act(new Action.RemoveRoute(prefix, reason));
        }
    }

    private boolean isOwn(Prefix prefix) {
        return Collections.binarySearch(own, prefix) >= 0;
    }
}
