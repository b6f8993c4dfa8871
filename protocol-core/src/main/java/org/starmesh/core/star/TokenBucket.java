package org.starmesh.core.star;

/** Allows a burst at once, and then one in every gap. */
final class TokenBucket {
    private final int burst;
    private final long gapMillis;
    private long fullAt;

    TokenBucket(int burst, long gapMillis) {
        this.burst = burst;
        this.gapMillis = gapMillis;
    }

    long availableAt() {
        return fullAt - (burst - 1) * gapMillis;
    }

    boolean isFull(long now) {
        return now >= fullAt;
    }

    void take(long now) {
        fullAt = Math.max(fullAt, now) + gapMillis;
    }
}
