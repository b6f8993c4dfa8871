package org.starmesh.core.link.iface;

import org.starmesh.core.Router;

/**
 * Tells whether the channel of one interface is loaded: by a bulk transfer, ours or a neighbor's, or by a broadcast
 * storm. On a radio both cause collisions, and the hellos that are lost to those do not mean that a link is about to
 * break.
 */
public final class ChannelLoad {
    /**
     * How long a transfer counts after it was last seen. This outlasts its stalls, and a run of hellos lost to its
     * collisions.
     */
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

    /**
     * Many routers are broadcasting at once, as when a crowd meets. A storm soon passes, so hellos lost in it are not
     * counted at all.
     */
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

    /** Whether the load has gone on so long that it is the channel's usual state, and its losses should count. */
    public boolean isLongTerm(long now) {
        return now - loadedSince >= LASTING_MILLIS;
    }

    public boolean hasOwnTransfer(long now) {
        return now < ownTransferUntil;
    }

    public boolean isLoaded(long now) {
        return now < Math.max(stormUntil, Math.max(ownTransferUntil, neighborTransferUntil));
    }
}
