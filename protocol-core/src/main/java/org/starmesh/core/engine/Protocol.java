package org.starmesh.core.engine;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/**
 * A routing mode, as the engine drives it. It speaks through the {@link Outbox} and the {@link Neighborhood} that it
 * was built with, and hears only from neighbors whose link is up.
 */
public interface Protocol {
    /** Called before anything else, and again at each change. */
    void configure(Settings settings);

    void receive(Adjacency from, Message message, long now);

    void neighborsChanged(Map<RouterId, Adjacency> neighbors, long now);

    /** The prefixes are sorted and routable. */
    void announce(List<Prefix> prefixes, long now);

    default void dataReceived(Adjacency from, Address destination, long now) {}

    /** See {@link Event.Unrouted}. */
    default void unrouted(ByteBuffer packet, long now) {}

    /** See {@link Event.Encapsulated}. The neighbor is null unless the peer's link is up. */
    default void encapsulated(Peer from, @Nullable Adjacency neighbor, ByteBuffer datagram, long now) {}

    default void routeUsed(Event.RouteUsed used, long now) {}

    /** Whether it has heard all that its present neighbors have to tell. */
    boolean isInformed();

    /** While it may not act, it only gathers what the neighbors know: it changes no route and reports nothing. */
    void poll(boolean mayAct, long now);

    long nextWake();

    /** A neighbor that is safe to use towards the router, or null. Valid right after a poll. */
    @Nullable
    Peer nextHopTo(RouterId router);

    /** What goes into every broadcast but a goodbye. */
    default List<Message> helloFields(String interfaceName, long now) {
        return List.of();
    }

    /** Null unless the mode has a report for its neighbors at present. */
    default @Nullable ReportExchange<?> exchange() {
        return null;
    }

    /** See {@link org.starmesh.core.link.RoutingLayer#distanceTo}. A mode that knows only some routers must not answer, since it would soon forget. */
    default int distanceTo(RouterId router) {
        return Integer.MAX_VALUE;
    }

    void stop(boolean keepRoutes);

    default boolean seesOwnIdElsewhere(long now) {
        return false;
    }

    int routerCount();

    int routeCount();

    List<RouteStatus> routes();

    Topology topology();
}
