package org.starmesh.core.lvri;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.starmesh.core.Constant;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.star.Star;

/**
 * Tracks whether this router is in a region, and which neighbors are (the members). While this router is in one, the
 * members are its partners, with which STAR runs.
 */
final class Membership {
    private final Star star;

    /** The neighbors that are in a region, and until when that is believed. */
    private final Map<RouterId, Long> members = new TreeMap<>();

    private Map<RouterId, Adjacency> neighbors = Map.of();
    private Map<RouterId, Adjacency> partners = Map.of();
    private long lifetimeMillis;
    private long leaveAt = Router.NEVER;

    Membership(Star star) {
        this.star = star;
    }

    void configure(Settings settings) {
        lifetimeMillis = 7 * settings.get(Constant.LVRI_ANNOUNCEMENT_INTERVAL) / 2;
    }

    /** Three and a half announcement intervals, so that a region outlasts two lost announcements. */
    long lifetimeMillis() {
        return lifetimeMillis;
    }

    /** Joins a region, or stays in one, for a lifetime from now. */
    void join(long now) {
        leaveAt = now + lifetimeMillis;
        choosePartners(now);
    }

    void addMember(RouterId neighbor, long now) {
        members.put(neighbor, now + lifetimeMillis);
        choosePartners(now);
    }

    void removeMember(RouterId neighbor, long now) {
        members.remove(neighbor);
        choosePartners(now);
    }

    void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        neighbors = adjacencies;
        members.keySet().retainAll(adjacencies.keySet());
        choosePartners(now);
    }

    /** Returns whether this router has just left its last region. */
    boolean expire(long now) {
        boolean leaves = now >= leaveAt;
        if (leaves) {
            leaveAt = Router.NEVER;
        }
        members.values().removeIf(until -> now >= until);
        choosePartners(now);
        return leaves;
    }

    long nextWake() {
        return leaveAt;
    }

    boolean isInRegion() {
        return leaveAt != Router.NEVER;
    }

    boolean isMember(RouterId neighbor) {
        return members.containsKey(neighbor);
    }

    /** Whether STAR runs with the neighbor. */
    boolean isPartner(RouterId neighbor) {
        return partners.containsKey(neighbor);
    }

    /** The neighbors with which STAR does not run. */
    Stream<Adjacency> outsiders() {
        return neighbors.values().stream().filter(neighbor -> !isPartner(neighbor.router()));
    }

    /** STAR's next hop towards the destination. The target's own route comes first, since it may be a detour. */
    Optional<Adjacency> partnerTowards(RouterId destination, SearchTarget target) {
        if (!isInRegion()) {
            return Optional.empty();
        }
        Star.SelectedRoute route = star.routeTo(target.address());
        Peer peer =
                route != null && route.announcer().equals(destination) ? route.nextHop() : star.nextHopTo(destination);
        return partners.values().stream()
                .filter(partner -> partner.peer().equals(peer)
                        || partner.ipv6Peer().filter(own -> own.equals(peer)).isPresent())
                .findFirst();
    }

    private void choosePartners(long now) {
        Map<RouterId, Adjacency> chosen = new TreeMap<>(isInRegion() ? neighbors : Map.of());
        chosen.keySet().retainAll(members.keySet());
        if (!chosen.equals(partners)) {
            partners = chosen;
            star.neighborsChanged(chosen, now);
        }
    }
}
