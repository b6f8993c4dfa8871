package org.starmesh.core.output;

import org.starmesh.core.Peer;

/**
 * Limits this router's control traffic on one interface, as a leaky bucket. All the routers that hear each other split
 * a fixed share of the channel's measured speed. Traffic that is paced by its answers, such as probes and the fragments
 * of a long report, cannot fill a queue and is not counted.
 *
 * <p>A neighbor that broadcasts do not reach has a path of its own, as the spokes of a hub have. The bucket then stands
 * for the average path: a broadcast with its copies crosses each path once, and a unicast crosses only one of them.
 */
public final class Budget {
    /** 9.6 kbit/s: the slowest channel supported, and the speed assumed until a better one is measured. */
    public static final double MIN_BYTES_PER_MILLI = 1.2;

    /** The Ethernet, IP and UDP headers. */
    public static final int FRAME_HEADER_BYTES = 42;

    /** 1 Mbit/s, at which 802.11 may broadcast however fast its unicasts are. */
    private static final double RADIO_BROADCAST_BYTES_PER_MILLI = 125;

    private static final double CONTROL_SHARE = 0.3;
    private static final int SMALL_FRAME_BYTES = 100;
    private static final int MIN_BURST_BYTES = 300;
    private static final long BURST_MILLIS = 500;
    private static final long SLOWING_GAP_MILLIS = 5000;

    /**
     * Answers are sent even when the budget is spent. The debt is capped, so that others cannot silence us for long by
     * asking.
     */
    private static final int MAX_DEBT_BYTES = 3000;

    private final UnprovenPeers unproven = new UnprovenPeers();
    private double speed = MIN_BYTES_PER_MILLI;
    private long speedAt;
    private long lastChallengeAt;
    private boolean isMeasured;
    private boolean isRadio;
    private int neighbors;
    private int separateNeighbors;
    private boolean expectsSeparatePaths;
    private double spentBytes;
    private long now;

    /** Moves the budget's clock, which the other methods read, and drains the bucket. */
    void advance(long to) {
        spentBytes = Math.max(0, spentBytes - bytesPerMilli() * Math.max(0, to - now));
        now = to;
        unproven.expire(to);
    }

    public void spend(int bytes) {
        add((double) bytes / Math.max(1, separatePaths()));
    }

    void spendOnBroadcast(int bytes) {
        add(bytes);
    }

    private void add(double bytes) {
        spentBytes = Math.min(spentBytes + bytes, burstBytes() + MAX_DEBT_BYTES);
    }

    public void setNeighbors(int heardNeighbors, boolean onRadio) {
        neighbors = heardNeighbors;
        isRadio = onRadio;
    }

    /**
     * Says how many of the neighbors have a path of their own.
     *
     * @param likewiseUnproven whether the peers that are not proven yet are taken to have one too
     */
    public void setSeparatePaths(int count, boolean likewiseUnproven) {
        separateNeighbors = count;
        expectsSeparatePaths = likewiseUnproven;
    }

    private int separatePaths() {
        return separateNeighbors + (expectsSeparatePaths ? unproven.count() : 0);
    }

    /**
     * An unproven peer shares the channel too. When it is proven, the time since our challenge gives a first sample of
     * the channel's speed.
     */
    public void signedDatagramHeard(Peer peer, boolean isProven) {
        if (!isProven) {
            unproven.add(peer, now);
            return;
        }
        Long challengedAt = unproven.remove(peer);
        if (challengedAt != null) {
            addSpeedSample(2 * SMALL_FRAME_BYTES, Math.max(1, now - challengedAt), false);
        }
    }

    /**
     * Challenges are not queued, so they get a part of the rate even when the budget is spent. Otherwise a busy
     * interface would never admit a new neighbor.
     */
    public boolean allowsChallenge() {
        return isFree() || now - lastChallengeAt >= millisFor(3 * SMALL_FRAME_BYTES) / Math.max(1, separatePaths());
    }

    public void challengeSent(Peer peer) {
        lastChallengeAt = now;
        unproven.challengeSent(peer, now);
    }

    /**
     * Takes in how long the channel took to carry some bytes. That time includes the link's delay, so a slow sample
     * lowers the speed only if it was seen to queue.
     */
    public void addSpeedSample(int bytes, long millis, boolean queued) {
        double sample = bytes / Math.max(0.1, (double) millis);
        if (!isMeasured) {
            speed = MIN_BYTES_PER_MILLI;
            isMeasured = true;
        }
        if (sample >= speed || (queued && now - speedAt >= SLOWING_GAP_MILLIS)) {
            speed = Math.max(MIN_BYTES_PER_MILLI, Math.max(sample, speed / 4));
            speedAt = now;
        }
    }

    /**
     * Assumes a fast channel until the first measurement. This is for a link that works one way, which can be timed
     * only by sending over it.
     */
    public void guessFast() {
        speed = isMeasured ? speed : RADIO_BROADCAST_BYTES_PER_MILLI;
    }

    /** When the next datagram may go, whatever its size. */
    public long freeAt() {
        return now + waitAfter(0);
    }

    public boolean isFree() {
        return waitAfter(0) == 0;
    }

    /** How long the next datagram would have to wait if these bytes went now. */
    public long waitAfter(int bytes) {
        return (long) Math.ceil(Math.max(0, spentBytes + bytes - burstBytes()) / bytesPerMilli());
    }

    /** How many bytes could go now without making the next datagram wait. */
    public int spareBytes() {
        return (int) Math.max(0, burstBytes() - spentBytes);
    }

    /** The most that {@link #spareBytes} can be. */
    public int maxSpareBytes() {
        return (int) burstBytes();
    }

    /**
     * What a long unicast is to be charged, on a link of this speed. The budget is reckoned at the rate of broadcasts
     * and of small frames, and such a unicast may take far less of the channel's time than that.
     */
    public int chargeFor(int bytes, long bitsPerSecond) {
        return (int) Math.ceil(bytes / Math.max(1, bitsPerSecond / 8000.0 / broadcastSpeed()));
    }

    /** How long the channel takes to carry this many bytes. */
    public long airtimeMillis(int bytes) {
        return (long) (bytes / broadcastSpeed());
    }

    /** How long the budget takes to earn this many bytes. */
    public long millisFor(int bytes) {
        return (long) (bytes / bytesPerMilli());
    }

    /** Neighbors that answer the same broadcast must spread their answers over this time, or they collide. */
    public long spreadMillis() {
        return (long) (2.0 * Math.max(0, sharers() - 2) * SMALL_FRAME_BYTES / broadcastSpeed());
    }

    private double burstBytes() {
        return MIN_BURST_BYTES + BURST_MILLIS * bytesPerMilli();
    }

    private double bytesPerMilli() {
        return CONTROL_SHARE * broadcastSpeed() / sharers();
    }

    private int sharers() {
        return 1 + neighbors + unproven.count() - Math.max(0, separatePaths() - 1);
    }

    private double broadcastSpeed() {
        return isRadio ? Math.min(speed, RADIO_BROADCAST_BYTES_PER_MILLI) : speed;
    }
}
