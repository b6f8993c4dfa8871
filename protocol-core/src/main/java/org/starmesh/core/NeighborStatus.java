package org.starmesh.core;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * One link to a neighbor. A link that went down is listed for some minutes more.
 *
 * @param cost absent unless the link is up
 * @param deliveryIn the share of the neighbor's broadcasts that arrive here
 * @param deliveryOut the share of our broadcasts that reach the neighbor, once it has reported that
 * @param inUse whether the link has carried data, either way, in the last seconds
 * @param ipv6NextHop the neighbor's link-local address, while IPv6 routes can lead over the link
 * @param roundTripMillis the link's round trip without queueing, once it has been measured
 */
public record NeighborStatus(
        RouterId router,
        Peer peer,
        LinkType type,
        State state,
        Optional<Cost> cost,
        double deliveryIn,
        OptionalDouble deliveryOut,
        boolean inUse,
        long silentMillis,
        Optional<DownReason> lastDown,
        OptionalInt signalDbm,
        OptionalLong txBitsPerSecond,
        Optional<Peer> ipv6NextHop,
        Optional<LinkSpeed> speed,
        OptionalLong roundTripMillis) {
    /** For a link of unknown speed and round trip. */
    public NeighborStatus(
            RouterId router,
            Peer peer,
            LinkType type,
            State state,
            Optional<Cost> cost,
            double deliveryIn,
            OptionalDouble deliveryOut,
            boolean inUse,
            long silentMillis,
            Optional<DownReason> lastDown,
            OptionalInt signalDbm,
            OptionalLong txBitsPerSecond,
            Optional<Peer> ipv6NextHop) {
        this(
                router,
                peer,
                type,
                state,
                cost,
                deliveryIn,
                deliveryOut,
                inUse,
                silentMillis,
                lastDown,
                signalDbm,
                txBitsPerSecond,
                ipv6NextHop,
                Optional.empty(),
                OptionalLong.empty());
    }

    public enum State {
        /** The link works both ways, and routes may use it. */
        UP,
        /** We hear the neighbor, but it has not shown that it hears us. */
        ONE_WAY,
        DOWN,
        /** We do not hear the neighbor, but it has told us by another path that it hears us. */
        SEND_ONLY,
        /**
         * The link is poor and there is a much better path to the neighbor, so we only count its hellos. The link comes
         * up when that changes.
         */
        STANDBY,
        /** We hear the neighbor, but {@link Settings#withBlockedNeighbors} names it. */
        BLOCKED;

        public boolean isRoutedOver() {
            return this == UP || this == SEND_ONLY;
        }
    }
}
