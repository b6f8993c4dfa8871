package org.starmesh.core;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One node's routing protocol. It does no I/O and belongs to one thread.
 *
 * <p>The host hands it every waiting event, then calls {@link #poll} once, and again by {@link #nextWakeMillis}. Times
 * are milliseconds of a monotonic clock and are never negative.
 */
public interface Router {
    /** The value of {@link #nextWakeMillis} when nothing is planned. Safe to add a duration to. */
    long NEVER = Long.MAX_VALUE / 2;

    void handle(Event event, long nowMillis);

    /** Runs the timers that are due and returns all that the host must do now, in order. */
    List<Action> poll(long nowMillis);

    /** When {@link #poll} must next be called. Valid from one poll to the next event. */
    long nextWakeMillis();

    /** An immutable snapshot. Its size grows with the number of neighbors, and not with the size of the mesh. */
    RouterStatus status(long nowMillis);

    /** An immutable snapshot, ordered by prefix. */
    List<RouteStatus> routes();

    /**
     * An immutable snapshot of the prefixes that reachable routers announce and that have no route, in order. The
     * reason is {@link RouteReason#FILTERED}, {@link RouteReason#NO_IPV6} or {@link RouteReason#DECLINED}.
     */
    default Map<Prefix, RouteReason> refused() {
        return Map.of();
    }

    /** Why exactly this prefix has its route, or none. Empty if no router is known to announce it. Changes nothing. */
    default Optional<RouteExplanation> explain(Prefix prefix) {
        return Optional.empty();
    }

    /** An immutable snapshot of the part of the network that this router knows. */
    Topology topology();

    /**
     * An immutable map of the names that this router has been told, with its own. The same map is returned until a name
     * changes. A router that has gone keeps its entry.
     */
    default Map<RouterId, Nameplate> nameplates() {
        return Map.of();
    }
}
