package org.starmesh.core;

/** Why a router dropped a control datagram. */
public enum DropReason {
    MALFORMED,
    /** Another version of the wire format. */
    VERSION,
    /** Another routing mode. */
    MODE,
    /** Sent by this router, and heard on another of its interfaces. */
    OWN,
    /** Sent by another router with this router's id. */
    DUPLICATE_ID,
    /** Sent before the neighbor's restart. */
    STALE,
    /** It would take a table past its limit. */
    LIMIT
}
