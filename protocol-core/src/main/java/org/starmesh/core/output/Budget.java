package org.starmesh.core.output;

import org.starmesh.core.Peer;

/**
 * How much this router may say on one interface. All the routers that hear each other together take a fixed share of
 * the channel. What is paced by answers, such as probes and the fragments of a long report, cannot fill a queue and is
 * not counted.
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

    /** Others can make us answer, and must not be able to silence us for long by that. */
    private static final int MAX_DEBT_BYTES = 3000;

    private final UnprovenPeers unproven = new UnprovenPeers();
    private double speed = MIN_BYTES_PER_MILLI;
    private long speedAt;
    private long lastChallengeAt;
    private boolean isMeasured;
    private boolean isRadio;
    private int neighbors;
    private double spentBytes;
    private long now;

    /** Time only passes through this call. */
    void advance(long to) {
        spentBytes = Math.max(0, spentBytes - bytesPerMilli() * Math.max(0, to - now));
        now = to;
        unproven.expire(to);
    }

    public void spend(int bytes) {
        spentBytes = Math.min(spentBytes + bytes, burstBytes() + MAX_DEBT_BYTES);
    }

    public void setNeighbors(int heardNeighbors, boolean onRadio) {
        neighbors = heardNeighbors;
        isRadio = onRadio;
    }

    /** A signed datagram has come from the peer. With keys, a challenge is the first round trip that can be timed. */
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

    /** Challenges cannot wait in line, so a budget that is always spent still allows them part of it. */
    public boolean allowsChallenge() {
        return isFree() || now - lastChallengeAt >= millisFor(3 * SMALL_FRAME_BYTES);
    }

    public void challengeSent(Peer peer) {
        lastChallengeAt = now;
        unproven.challengeSent(peer, now);
    }

    /**
     * Takes in how long the channel took for some bytes. That time includes any delay, so a slow sample lowers the
     * speed only if it was seen to queue.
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

    /** For when the only way to time the channel is to use it. The first measurement replaces this guess. */
    public void guessFast() {
        speed = isMeasured ? speed : RADIO_BROADCAST_BYTES_PER_MILLI;
    }

    /** When the next datagram may go. It may be of any size. */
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

    /** How long it takes to earn these bytes. */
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
        return 1 + neighbors + unproven.count();
    }

    private double broadcastSpeed() {
        return isRadio ? Math.min(speed, RADIO_BROADCAST_BYTES_PER_MILLI) : speed;
    }
}
