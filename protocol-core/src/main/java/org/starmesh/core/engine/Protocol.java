package org.starmesh.core.engine;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.wire.Message;

/**
 * One running instance of a routing mode, as the engine drives it. It sends through the {@link Outbox} and the
 * {@link Neighborhood} that it was built with, and receives only from neighbors whose link is up.
 */
public interface Protocol {
    /** Called before anything else, and again at each change. */
    void configure(Settings settings);

    void receive(Adjacency from, Message message, long now);

    /** Gives all the neighbors whose link is up, whenever one comes, goes, restarts or changes its cost. */
    void neighborsChanged(Map<RouterId, Adjacency> neighbors, long now);

    /** Gives all that this node announces. In a mode that routes on demand, no prefix has a cost or a source. */
    void announce(OwnPrefixes prefixes, long now);

    /** See {@link Event.DataReceived}. */
    default void dataReceived(Adjacency from, Address destination, long now) {}

    /** See {@link Event.Unrouted}. */
    default void unrouted(ByteBuffer packet, long now) {}

    /** See {@link Event.Encapsulated}. The neighbor is null unless the peer's link is up. */
    default void encapsulated(Peer from, @Nullable Adjacency neighbor, ByteBuffer datagram, long now) {}

    default void routeUsed(Event.RouteUsed used, long now) {}

    /** Whether the protocol holds a current report from every neighbor. A mode without reports always says yes. */
    boolean isInformed();

    /**
     * Runs the timers, recomputes routes and sends what is due.
     *
     * @param mayAct false while a restarted router only listens; the protocol then changes no route and reports nothing
     */
    void poll(boolean mayAct, long now);

    /** When {@link #poll} must next be called, or {@link org.starmesh.core.Router#NEVER}. */
    long nextWake();

    /** A loop-free next hop towards the router, or null. Valid right after a poll. */
    @Nullable
    Peer nextHopTo(RouterId router);

    /** The mode's messages for every broadcast on the interface, except a goodbye. */
    default List<Message> helloFields(String interfaceName, long now) {
        return List.of();
    }

    /** Null unless the mode has a report for its neighbors at present. */
    default @Nullable ReportExchange<?> exchange() {
        return null;
    }

    /**
     * The distance to the router, or {@code Integer.MAX_VALUE} if it is unknown. A mode that forgets idle routers must
     * keep this default, since link sensing relies on the answer to last.
     */
    default int distanceTo(RouterId router) {
        return Integer.MAX_VALUE;
    }

    /** Ends the protocol. It removes its routes unless a restart is to inherit them. */
    void stop(boolean keepRoutes);

    /** Whether the mode's own messages show that another router uses this router's id. */
    default boolean seesOwnIdElsewhere(long now) {
        return false;
    }

    /** The links that link sensing has found, and any that only the mode knows of. */
    default List<NeighborStatus> links(Neighborhood neighborhood, long now) {
        return neighborhood.status(now);
    }

    int routerCount();

    int routeCount();

    List<RouteStatus> routes();

    /** See {@link org.starmesh.core.Router#refused}. */
    default Map<Prefix, RouteReason> refused() {
        return Map.of();
    }

    /** See {@link org.starmesh.core.Router#explain}. A mode may leave out a prefix that only this router announces. */
    default Optional<RouteExplanation> explain(Prefix prefix) {
        return Optional.empty();
    }

    Topology topology();
}
