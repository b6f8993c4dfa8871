package org.starmesh.core;

import java.util.List;
import java.util.Optional;

/**
 * The path that packets take to an address and back, as each router on it told. See {@link Event.StartTrace}.
 *
 * @param source this router's address, to which the way back leads; empty if it announces none of that IP family
 * @param there begins with this router. If its last hop has a next router, that one's answer never came.
 * @param back begins with the last router of {@code there}; empty unless the packets got that far
 */
public record Trace(Address destination, Optional<Address> source, List<Hop> there, List<Hop> back) {
    /** What a router does with the packet. */
    public enum Outcome {
        /** It sends the packet to a neighbor. */
        FORWARDS,
        /** It sends the packet to a neighbor that is no longer heard. */
        FORWARDS_IN_VAIN,
        /** The address is its own. */
        DELIVERS,
        /** It sends the packet to something that is no router of the mesh, such as a LAN or an uplink. */
        LEAVES_MESH,
        NO_ROUTE
    }

    /**
     * One router on the path.
     *
     * @param next the neighbor that it sends the packet to
     * @param link to that neighbor; empty if the router declines to answer
     * @param presumed the routers beyond that neighbor that its own route names, up to the first that answers. There
     *     are none unless the neighbor ignored the question.
     * @param pings how many were sent to the neighbor during the trace; {@code pongs} of them were answered
     * @param exit the interface by which the packet leaves the mesh, or empty text
     */
    public record Hop(
            RouterId router,
            Outcome outcome,
            Optional<RouterId> next,
            Optional<Survey.LinkReading> link,
            List<RouterId> presumed,
            int pings,
            int pongs,
            String exit) {}
}
