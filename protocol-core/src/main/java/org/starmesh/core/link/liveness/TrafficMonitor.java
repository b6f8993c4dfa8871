package org.starmesh.core.link.liveness;

import org.starmesh.core.Event;
import org.starmesh.core.Router;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.iface.RateDetector;

/**
 * Uses the data on one link to detect its failure. The receiver notices when a stream stops. The receiver may itself
 * fail, so it also owes the sender keepalives, more often for a faster stream. Any frame serves as a keepalive. So a
 * two-way flow needs no extra packets, and neither does an idle link.
 */
final class TrafficMonitor {
    /** A stream whose samples come this close together, or closer, earns keepalives at the highest rate. */
    private static final double FAST_SAMPLE_GAP_MILLIS = 1.3 * Event.DATA_SAMPLE_MILLIS;

    private static final long MIN_KEEPALIVE_GAP_MILLIS = 450;
    private static final long MAX_KEEPALIVE_GAP_MILLIS = 4000;

    /** The sender allows for this much error, because the two ends do not sample quite the same frames. */
    private static final double SLACK_KEEPALIVES = 0.25;

    private static final long TRANSIT_MILLIS = 60;
    private static final long IDLE_MILLIS = 5000;
    private static final int BUSY_SAMPLES_PER_SECOND = 2;
    private static final int FULL_SAMPLES_PER_SECOND = 10;
    private static final int STREAM_SAMPLES = 4;
    private static final double PAUSE_MEMORY = 0.95;

    private final RateDetector samples = new RateDetector(BUSY_SAMPLES_PER_SECOND);
    private final RateDetector denseSamples = new RateDetector(FULL_SAMPLES_PER_SECOND);
    private long sentAt = -Router.NEVER;
    private double keepalivesAwaited;
    private long keepaliveOverdueAt = Router.NEVER;
    private long receivedAt = -Router.NEVER;
    private double keepalivesOwed;
    private int streamSamples;
    private double usualPauseMillis;

    void keepaliveHeard() {
        keepalivesAwaited = 0;
        keepaliveOverdueAt = Router.NEVER;
    }

    void keepaliveSent() {
        keepalivesOwed = 0;
    }

    /**
     * Takes in a sample of data that we have sent.
     *
     * @param patience how many keepalives in a row may be missing before the link is suspect
     */
    void dataSent(int patience, long roundTripMillis, long now) {
        keepalivesAwaited += keepalivesEarned(now - sentAt);
        sentAt = now;
        denseSamples.add(now);
        samples.add(now);
        if (keepalivesAwaited >= patience + SLACK_KEEPALIVES) {
            keepaliveOverdueAt = Math.min(keepaliveOverdueAt, now + TRANSIT_MILLIS + roundTripMillis);
        }
        keepaliveSent();
    }

    void dataReceived(long now) {
        long pause = now - receivedAt;
        boolean continues = pause < IDLE_MILLIS;
        streamSamples = continues ? streamSamples + 1 : 0;
        usualPauseMillis = continues ? Math.max(PAUSE_MEMORY * usualPauseMillis, (double) pause) : 0;
        keepalivesOwed += keepalivesEarned(pause);
        receivedAt = now;
        denseSamples.add(now);
        samples.add(now);
    }

    /** Whether the link carries enough data to be worth more hellos. */
    boolean isBusy(long now) {
        return samples.isSustained(now);
    }

    /** Whether data flows in at least half of the sampling intervals, as it does in a bulk transfer. */
    boolean isFull(long now) {
        return denseSamples.isSustained(now);
    }

    /**
     * The fraction of a keepalive that one sample earns. A keepalive takes as much airtime as a small packet, so the
     * keepalive rate falls much faster than the data rate does.
     */
    private static double keepalivesEarned(long sampleGapMillis) {
        double slowness = Math.max(1, sampleGapMillis / FAST_SAMPLE_GAP_MILLIS);
        double keepaliveGap =
                Math.min(MAX_KEEPALIVE_GAP_MILLIS, MIN_KEEPALIVE_GAP_MILLIS * slowness * slowness * slowness);
        return sampleGapMillis < IDLE_MILLIS ? sampleGapMillis / keepaliveGap : 0;
    }

    boolean owesKeepalive() {
        return keepalivesOwed >= 1;
    }

    /**
     * When the link becomes suspect: a keepalive is overdue, or the neighbor's stream has paused for twice its usual
     * gap.
     */
    long suspiciousAt() {
        long streamStoppedAt = receivedAt + (long) (2 * usualPauseMillis) + TRANSIT_MILLIS;
        return streamSamples >= STREAM_SAMPLES ? Math.min(keepaliveOverdueAt, streamStoppedAt) : keepaliveOverdueAt;
    }

    /** Which of the two silences {@link #suspiciousAt} stands for. */
    SuspicionReason reasonForSuspicion() {
        return suspiciousAt() == keepaliveOverdueAt ? SuspicionReason.KEEPALIVE_OVERDUE : SuspicionReason.DATA_STOPPED;
    }

    void ignorePauses() {
        streamSamples = 0;
    }

    void suspicionRaised() {
        keepaliveOverdueAt = Router.NEVER;
        streamSamples = 0;
    }

    boolean inUse(long now) {
        return isSending(now) || isReceiving(now);
    }

    boolean isSending(long now) {
        return now - sentAt < IDLE_MILLIS;
    }

    boolean isReceiving(long now) {
        return now - receivedAt < IDLE_MILLIS;
    }
}
