package org.starmesh.core.link.iface;

import org.starmesh.core.Router;

/**
 * Tells whether an event has been occurring at some minimum rate over the last few seconds, from a count that decays
 * exponentially.
 */
public final class RateDetector {
    private static final double MEMORY_MILLIS = 2000;

    private final double threshold;
    private double count;
    private long countedAt = -Router.NEVER;

    public RateDetector(double minPerSecond) {
        threshold = minPerSecond * MEMORY_MILLIS / 1000;
    }

    public void add(long now) {
        count = countAt(now) + 1;
        countedAt = now;
    }

    public boolean isSustained(long now) {
        return now - countedAt < 10 * MEMORY_MILLIS && countAt(now) >= threshold;
    }

    private double countAt(long now) {
        return count * Math.exp((countedAt - now) / MEMORY_MILLIS);
    }
}
