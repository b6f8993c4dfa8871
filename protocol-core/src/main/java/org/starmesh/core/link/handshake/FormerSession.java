package org.starmesh.core.link.handshake;

/**
 * The session that a peer had before its present one. A datagram of the former session is usually just late. If both
 * sessions keep being heard, two machines have the same address.
 */
public final class FormerSession {
    private static final long STRAGGLER_MILLIS = 3000;
    private static final int DUPLICATE_SIGHTINGS = 2;

    private final int session;
    private final long endedAt;
    private long sightedAt;
    private int sightings;

    public FormerSession(int session, long now) {
        this.session = session;
        endedAt = now;
        sightedAt = now;
    }

    public int session() {
        return session;
    }

    /**
     * Whether a datagram of this session that arrives now must be dropped. If the present session has been silent since
     * this one was last seen, then this one is the live one after all.
     */
    public boolean isStale(long presentHeardAt, long now) {
        return now - sightedAt < STRAGGLER_MILLIS || presentHeardAt >= sightedAt || sightedAt == endedAt;
    }

    /** A datagram of this session has arrived. Those that come close together count as one sighting. */
    public void countSighting(long now) {
        if (now - sightedAt >= STRAGGLER_MILLIS) {
            sightedAt = now;
            sightings++;
        }
    }

    public boolean isDuplicateAddress() {
        return sightings >= DUPLICATE_SIGHTINGS;
    }
}
