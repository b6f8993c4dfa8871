package org.starmesh.sim.network;

/**
 * One direction of a link.
 *
 * @param broadcast the share of broadcast frames delivered
 * @param unicast the share of unicast frames delivered, after the MAC's retries
 * @param mostDelayMillis each frame takes from 1 ms to this, so frames overtake one another
 * @param duplicated the share of control datagrams that arrive twice
 * @param largestFrameBytes larger frames vanish
 * @param broadcastHoldMillis how much longer broadcasts take, as they do with power saving
 */
public record Channel(
        double broadcast,
        double unicast,
        int mostDelayMillis,
        double duplicated,
        int largestFrameBytes,
        int broadcastHoldMillis) {
    public static final Channel PERFECT = new Channel(1, 1, 1, 0, 1514, 0);
    static final int MAC_TRIES = 4;

    /** A radio whose MAC gives each unicast frame four tries. */
    public static Channel radio(double delivery) {
        return PERFECT.delivering(delivery, 1 - StrictMath.pow(1 - delivery, MAC_TRIES));
    }

    public Channel delivering(double ofBroadcast, double ofUnicast) {
        return new Channel(ofBroadcast, ofUnicast, mostDelayMillis, duplicated, largestFrameBytes, broadcastHoldMillis);
    }

    public Channel disordered(int delayMillis, double duplicatedShare) {
        return new Channel(broadcast, unicast, delayMillis, duplicatedShare, largestFrameBytes, broadcastHoldMillis);
    }

    public Channel losingFramesOver(int bytes) {
        return new Channel(broadcast, unicast, mostDelayMillis, duplicated, bytes, broadcastHoldMillis);
    }

    public Channel holdingBroadcasts(int millis) {
        return new Channel(broadcast, unicast, mostDelayMillis, duplicated, largestFrameBytes, millis);
    }
}
