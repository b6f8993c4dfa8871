package org.starmesh.core.star;

import java.util.BitSet;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.sorted.SortedList;

/** The routes in force. The host is told only of changes. */
final class ChosenRoutes {
    /**
     * The announcer that a route leads to, and its first hop.
     *
     * @param detour null for an ordinary route
     */
    record Chosen(
            Prefix prefix,
            Vertex announcer,
            StarNeighbor nextHop,
            Peer peer,
            @Nullable DetourPath detour) {}

    private final Outbox outbox;

    /** Kept sorted, since sorting for each snapshot would delay the hellos. */
    private final NavigableMap<Prefix, Chosen> routes = new TreeMap<>();

    private final BitSet lengthsSeen = new BitSet();

    ChosenRoutes(Outbox outbox) {
        this.outbox = outbox;
    }

    void set(Prefix prefix, Vertex announcer, StarNeighbor nextHop, @Nullable DetourPath detour) {
        Chosen chosen = new Chosen(
                prefix, announcer, nextHop, nextHop.adjacency.nextHopFor(prefix).orElseThrow(), detour);
        Chosen before = routes.put(prefix, chosen);
        lengthsSeen.set(prefix.length());
        if (before == null || !before.peer().equals(chosen.peer())) {
            outbox.act(new Action.SetRoute(Route.via(prefix, chosen.peer()), reason(before, chosen)));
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

    void remove(Prefix prefix, RouteReason reason) {
        lengthsSeen.set(prefix.length());
        if (routes.remove(prefix) != null) {
            outbox.act(new Action.RemoveRoute(prefix, reason));
        }
    }

    void clear() {
        routes.keySet().forEach(prefix -> outbox.act(new Action.RemoveRoute(prefix, RouteReason.STOPPING)));
        routes.clear();
    }

    @Nullable
    Chosen get(Prefix prefix) {
        return routes.get(prefix);
    }

    Collection<Chosen> all() {
        return routes.values();
    }

    /** Whether some route depends on a packet's source. Such routes sort last. */
    boolean hasSourceSpecific() {
        return !routes.isEmpty() && routes.lastKey().isSourceSpecific();
    }

    /** The route that packets for the address take, or null. An own prefix hides the shorter ones around it. */
    @Nullable
    Chosen routeFor(Address address, SortedList<Prefix> own) {
        for (int length = lengthsSeen.previousSetBit(address.bitLength());
                length >= 0;
                length = lengthsSeen.previousSetBit(length - 1)) {
            Prefix prefix = new Prefix(address.masked(length), length);
            if (routes.containsKey(prefix) || own.has(prefix)) {
                return routes.get(prefix);
            }
        }
        return null;
    }
}
