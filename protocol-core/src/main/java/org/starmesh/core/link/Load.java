package org.starmesh.core.link;

import org.starmesh.core.Router;

/**
 * Tells whether the channel of one interface is loaded: by a bulk transfer, ours or a neighbor's, or by a crowd that
 * all speaks at once. On a radio either destroys broadcasts, and that loss is no sign of a link about to break.
 */
final class Load {
    /** Long enough to outlast the stalls of a transfer, and the hellos that its collisions destroy. */
    private static final long LINGER_MILLIS = 30_000;

    private static final long CLAMOR_LINGER_MILLIS = 10_000;
    private static final long LASTING_MILLIS = 600_000;
    private static final int BULK_SAMPLES_PER_SECOND = 2;
    private static final int CLAMOR_BROADCASTS_PER_SECOND = 35;

    private final Activity largePackets = new Activity(BULK_SAMPLES_PER_SECOND);
    private final Activity broadcasts = new Activity(CLAMOR_BROADCASTS_PER_SECOND);
    private long clamorUntil = -Router.NEVER;
    private long nearSince;
    private long ownUntil = -Router.NEVER;
    private long nearUntil = -Router.NEVER;

    /** Returns whether a transfer has just begun. */
    boolean largePacket(long now) {
        largePackets.add(now);
        boolean wasOwn = isOwn(now);
        if (largePackets.isSteady(now)) {
            noteStart(now);
            ownUntil = now + LINGER_MILLIS;
        }
        return !wasOwn && isOwn(now);
    }

    void broadcastHeard(long now) {
        broadcasts.add(now);
        if (broadcasts.isSteady(now)) {
            clamorUntil = now + CLAMOR_LINGER_MILLIS;
        }
    }

    /** A clamor is a crowd that all speaks at once. It soon passes, so what is lost in it is not counted at all. */
    boolean isClamor(long now) {
        return now < clamorUntil;
    }

    void neighborIsLoaded(long nextHelloMillis, long now) {
        noteStart(now);
        nearUntil = Math.max(nearUntil, now + nextHelloMillis + LINGER_MILLIS);
    }

    private void noteStart(long now) {
        nearSince = isNear(now) ? nearSince : now;
    }

    /** A load that has gone on this long is the channel's usual state. */
    boolean isLasting(long now) {
        return now - nearSince >= LASTING_MILLIS;
    }

    boolean isOwn(long now) {
        return now < ownUntil;
    }

    boolean isNear(long now) {
        return now < Math.max(clamorUntil, Math.max(ownUntil, nearUntil));
    }
}
