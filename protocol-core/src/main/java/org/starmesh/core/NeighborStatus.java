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
        OptionalLong txBitsPerSecond) {
    /** Only a link that is up is routed over. */
    public enum State {
        UP,
        /** We hear the neighbor; it has not shown that it hears us. */
        ONE_WAY,
        DOWN
    }
}
