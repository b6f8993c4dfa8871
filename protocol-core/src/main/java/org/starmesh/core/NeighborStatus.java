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
 * @param deliveryOut the share of ours that arrive there, once it has said so
 * @param inUse whether the link has carried data, either way, in the last seconds
 * @param ipv6NextHop how IPv6 routes name the neighbor, while they can lead over the link
 * @param roundTripMillis that of the link without a queue, once it has been timed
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
        UP,
        /** We hear the neighbor; it has not shown that it hears us. */
        ONE_WAY,
        DOWN,
        /** We do not hear the neighbor, but it has told us by another way that it hears us. */
        SEND_ONLY,
        /** We hear the neighbor poorly and have a much better way to it. The link is taken up when that changes. */
        STANDBY;

        public boolean isRoutedOver() {
            return this == UP || this == SEND_ONLY;
        }
    }
}
