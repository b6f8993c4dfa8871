package org.starmesh.core.link;

/**
 * The session that a peer had before its present one. If that is heard again it is a straggler; or, if it goes on
 * while the present one does too, a second machine with the same address.
 */
final class FormerSession {
    private static final long STRAGGLER_MILLIS = 3000;
    private static final int TWIN_SIGHTINGS = 2;

    private final int session;
    private final long endedAt;
    private long sightedAt;
    private int sightings;

    FormerSession(int session, long now) {
        this.session = session;
        endedAt = now;
        sightedAt = now;
    }

    int session() {
        return session;
    }

    /**
     * Whether a datagram of this session that arrives now must be dropped. If the present session has been silent since
     * this one was last seen, then this one is the live one after all.
     */
    boolean isStale(long presentHeardAt, long now) {
        return now - sightedAt < STRAGGLER_MILLIS || presentHeardAt >= sightedAt || sightedAt == endedAt;
    }

    /** A datagram of this session has arrived. Those that come close together count as one sighting. */
    void countSighting(long now) {
        if (now - sightedAt >= STRAGGLER_MILLIS) {
            sightedAt = now;
            sightings++;
        }
    }

    boolean isTwin() {
        return sightings >= TWIN_SIGHTINGS;
    }
}
