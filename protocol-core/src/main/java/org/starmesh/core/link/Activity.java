package org.starmesh.core.link;

import org.starmesh.core.Router;

/** Tells whether something has been happening at some rate for the last seconds. */
final class Activity {
    private static final double MEMORY_MILLIS = 2000;

    private final double steadyCount;
    private double count;
    private long countedAt = -Router.NEVER;

    Activity(double leastPerSecond) {
        steadyCount = leastPerSecond * MEMORY_MILLIS / 1000;
    }

    void add(long now) {
        count = countAt(now) + 1;
        countedAt = now;
    }

    boolean isSteady(long now) {
        return now - countedAt < 10 * MEMORY_MILLIS && countAt(now) >= steadyCount;
    }

    private double countAt(long now) {
        return count * Math.exp((countedAt - now) / MEMORY_MILLIS);
    }
}
