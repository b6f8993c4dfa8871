package org.starmesh.core.link.iface;

import org.starmesh.core.Router;

/**
 * Tells whether the channel of one interface is loaded: by a bulk transfer, ours or a neighbor's, or by a crowd that
 * all speaks at once. On a radio either destroys broadcasts, and that loss is no sign of a link about to break.
 */
public final class ChannelLoad {
    /** Long enough to outlast the stalls of a transfer, and the hellos that its collisions destroy. */
    private static final long LINGER_MILLIS = 30_000;

    private static final long STORM_LINGER_MILLIS = 10_000;
    private static final long LASTING_MILLIS = 600_000;
    private static final int BULK_SAMPLES_PER_SECOND = 2;
    private static final int STORM_BROADCASTS_PER_SECOND = 35;

    private final RateDetector largePackets = new RateDetector(BULK_SAMPLES_PER_SECOND);
    private final RateDetector broadcasts = new RateDetector(STORM_BROADCASTS_PER_SECOND);
    private long stormUntil = -Router.NEVER;
    private long loadedSince;
    private long ownTransferUntil = -Router.NEVER;
    private long neighborTransferUntil = -Router.NEVER;

    /** Returns whether a transfer has just begun. */
    boolean addLargePacket(long now) {
        largePackets.add(now);
        boolean wasOwn = hasOwnTransfer(now);
        if (largePackets.isSustained(now)) {
            noteStart(now);
            ownTransferUntil = now + LINGER_MILLIS;
        }
        return !wasOwn && hasOwnTransfer(now);
    }

    void broadcastHeard(long now) {
        broadcasts.add(now);
        if (broadcasts.isSustained(now)) {
            stormUntil = now + STORM_LINGER_MILLIS;
        }
    }

    /** A clamor is a crowd that all speaks at once. It soon passes, so what is lost in it is not counted at all. */
    public boolean isBroadcastStorm(long now) {
        return now < stormUntil;
    }

    void noteNeighborTransfer(long nextHelloMillis, long now) {
        noteStart(now);
        neighborTransferUntil = Math.max(neighborTransferUntil, now + nextHelloMillis + LINGER_MILLIS);
    }

    private void noteStart(long now) {
        loadedSince = isLoaded(now) ? loadedSince : now;
    }

    /** A load that has gone on this long is the channel's usual state. */
    public boolean isLasting(long now) {
        return now - loadedSince >= LASTING_MILLIS;
    }

    public boolean hasOwnTransfer(long now) {
        return now < ownTransferUntil;
    }

    public boolean isLoaded(long now) {
        return now < Math.max(stormUntil, Math.max(ownTransferUntil, neighborTransferUntil));
    }
}
