package org.starmesh.core;

/** What became of a data packet that passed through the router itself. */
public enum DataOutcome {
    /** The packet waited for a route, and was then sent on. */
    RELEASED,
    /** No route was found in time. */
    UNREACHABLE,
    /** The packet was dropped from a full queue, or too many destinations were being sought already. */
    QUEUE_FULL,
    /** The packet started here, and was sent under the mode's header. */
    ENCAPSULATED,
    /** The packet arrived encapsulated, and was passed on to the next hop. */
    RELAYED,
    /** Relayed, on a source route that this router changed. */
    REPAIRED,
    DELIVERED,
    /** The packet's source route was broken beyond repair, or the packet ran out of hops. */
    BROKEN_ROUTE,
    /** The packet came from a peer that is not a neighbor. */
    STRANGER,
    /** The packet is for an address that this node does not announce. */
    NOT_ANNOUNCED,
    MALFORMED
}
