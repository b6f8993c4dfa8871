package org.starmesh.core.link;

import org.starmesh.core.Router;

/**
 * Makes liveness follow traffic, like a delayed acknowledgement. The end that receives data owes a sign of life after
 * a few samples of it; the end that sends grows suspicious a few samples later. Any frame is such a sign, so a two-way
 * flow costs nothing and an idle link is not watched at all.
 */
final class DataWatch {
    static final int SAMPLES_PER_SIGN = 4;
    static final long LEAST_SIGN_GAP_MILLIS = 400;
    static final long MOST_SIGN_GAP_MILLIS = 4000;

    /** The two ends do not sample quite the same frames. */
    private static final int SLACK_SAMPLES = 1;

    private static final long TRANSIT_MILLIS = 80;
    private static final long IN_USE_MILLIS = 5000;
    private static final int STREAM_SAMPLES = 10;
    private static final long STREAM_GAP_MILLIS = 500;

    private long signHeardAt = -Router.NEVER;
    private int sentSinceSign;
    private long suspiciousAt = Router.NEVER;
    private long signGivenAt = -Router.NEVER;
    private int receivedSinceSign;
    private long receivedAt = -Router.NEVER;
    private long sentAt = -Router.NEVER;
    private int streamSamples;

    void signHeard(long now) {
        signHeardAt = now;
        sentSinceSign = 0;
        suspiciousAt = Router.NEVER;
    }

    void signGiven(long now) {
        signGivenAt = now;
        receivedSinceSign = 0;
    }

    /** Patience is how many signs in a row may be lost before that means anything. */
    void dataSent(int patience, long now) {
        sentAt = now;
        sentSinceSign++;
        boolean enough = sentSinceSign >= patience * SAMPLES_PER_SIGN + SLACK_SAMPLES;
        long owedAt = signHeardAt + patience * (enough ? LEAST_SIGN_GAP_MILLIS : MOST_SIGN_GAP_MILLIS);
        suspiciousAt = Math.min(suspiciousAt, Math.max(now, owedAt) + TRANSIT_MILLIS);
        signGiven(now);
    }

    void dataReceived(long now) {
        streamSamples = now - receivedAt < STREAM_GAP_MILLIS / 2 ? Math.min(STREAM_SAMPLES, streamSamples + 1) : 0;
        receivedAt = now;
        receivedSinceSign++;
    }

    /** When the neighbor must next hear something from us. */
    long signOwedAt() {
        if (receivedSinceSign == 0) {
            return Router.NEVER;
        }
        return signGivenAt + (receivedSinceSign >= SAMPLES_PER_SIGN ? LEAST_SIGN_GAP_MILLIS : MOST_SIGN_GAP_MILLIS);
    }

    /**
     * When silence becomes suspicious. That includes the sudden end of a steady stream: if only its direction has
     * failed, its sender still hears us and cannot tell.
     */
    long suspiciousAt() {
        return streamSamples == STREAM_SAMPLES ? Math.min(suspiciousAt, receivedAt + STREAM_GAP_MILLIS) : suspiciousAt;
    }

    void suspicionRaised() {
        suspiciousAt = Router.NEVER;
        streamSamples = 0;
    }

    boolean inUse(long now) {
        return now - Math.max(sentAt, receivedAt) < IN_USE_MILLIS;
    }
}
