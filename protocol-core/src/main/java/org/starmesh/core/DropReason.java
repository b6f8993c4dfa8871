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
    /** Rightly signed, by a session that has not answered a challenge: a recording, or the first words of a new neighbor. */
    UNPROVEN,
    /** Rightly signed, but seen before. */
    REPLAY,
    /** It would take a table past its limit. */
    LIMIT
}
