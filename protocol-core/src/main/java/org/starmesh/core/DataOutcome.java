package org.starmesh.core;

/** What became of a data packet that passed through the router itself. */
public enum DataOutcome {
    /** It waited for a route, and was sent on. */
    RELEASED,
    /** No route was found in time. */
    UNREACHABLE,
    /** It made room in a full queue, or too many destinations were being sought. */
    QUEUE_FULL,
    ENCAPSULATED,
    RELAYED,
    /** Relayed, on a source route that this router changed. */
    REPAIRED,
    DELIVERED,
    /** Its source route was broken beyond repair, or it ran out of hops. */
    BROKEN_ROUTE,
    /** It did not come from a neighbor. */
    STRANGER,
    /** It is for an address that this node does not announce. */
    NOT_ANNOUNCED,
    MALFORMED
}
