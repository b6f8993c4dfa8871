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

    /** Whether to ignore a datagram of this session, given when the present one was last heard. */
    boolean ignores(int heardSession, long presentHeardAt, long now) {
        if (heardSession != session) {
            return false;
        }
        if (now - sightedAt < STRAGGLER_MILLIS) {
            return true;
        }
        boolean presentIsAlive = presentHeardAt >= sightedAt || sightedAt == endedAt;
        sightedAt = now;
        sightings++;
        return presentIsAlive;
    }

    boolean isTwin() {
        return sightings >= TWIN_SIGHTINGS;
    }
}
