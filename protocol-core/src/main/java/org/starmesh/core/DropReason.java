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
    UNSIGNED,
    /** No signature matches a live key. */
    WRONG_KEY,
    /**
     * Correctly signed, but by a session that has not answered a challenge: a replay, or a new neighbor's first
     * datagrams.
     */
    UNPROVEN,
    /** Correctly signed, but its packet counter has been seen before. */
    REPLAY,
    /** Accepting the datagram's content would take a table past its size limit. */
    LIMIT
}
