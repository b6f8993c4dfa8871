package org.starmesh.core.output;

/** A rate limit: it allows {@code burst} events at once, and earns one more in every {@code gapMillis}. */
public final class TokenBucket {
    private final int burst;
    private final long gapMillis;
    private long fullAt;

    public TokenBucket(int burst, long gapMillis) {
        this.burst = burst;
        this.gapMillis = gapMillis;
    }

    public long availableAt() {
        return fullAt - (burst - 1) * gapMillis;
    }

    public void giveBack(int tokens) {
        fullAt -= tokens * gapMillis;
    }

    public boolean isFull(long now) {
        return now >= fullAt;
    }

    /** Returns false, and takes nothing, if the bucket is empty. */
    public boolean take(long now) {
        if (now < availableAt()) {
            return false;
        }
        fullAt = Math.max(fullAt, now) + gapMillis;
        return true;
    }
}
