package org.starmesh.core.speed;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.OptionalLong;

/**
 * A link's round trip without queueing: the minimum of the last few samples. As in RFC 9616, the part that adds to the
 * cost is bounded and kept steady.
 */
public final class BaseRtt {
    /** Round trips up to this cost nothing, since they are mostly the hosts' own scheduling. */
    private static final long MIN_CHARGED_MILLIS = 10;

    private static final long MAX_CHARGED_MILLIS = 300;
    private static final int WINDOW = 4;
    private static final int MIN_SAMPLES = 3;
    private static final long QUEUEING_MILLIS = 5;

    private final Deque<Long> window = new ArrayDeque<>();
    private final Hysteresis held = new Hysteresis();
    private long minMillis = Long.MAX_VALUE;

    /** Adds a round trip that met no queue of ours. A full window of such samples can raise the estimate. */
    public void add(long millis) {
        window.addLast(millis);
        if (window.size() > WINDOW) {
            window.removeFirst();
        }
        if (window.size() == WINDOW) {
            minMillis = Collections.min(window);
        }
        addUpperBound(millis);
    }

    /** Adds a round trip that may have waited in a queue or a daemon, and so can only lower the estimate. */
    public void addUpperBound(long millis) {
        if (millis < minMillis && !window.isEmpty()) {
            window.removeLast();
            window.addLast(millis);
        }
        minMillis = Math.min(minMillis, millis);
        held.follow((double) Math.max(1, minMillis));
    }

    /** Whether a round trip of this length must have waited behind other packets. */
    public boolean showsQueue(long millis) {
        return millis - QUEUEING_MILLIS > minMillis + Math.min(minMillis, MIN_CHARGED_MILLIS);
    }

    /** Whether the delay seems long, but there are too few samples to charge the link for it. */
    public boolean needsSamples() {
        return minMillis > MIN_CHARGED_MILLIS && window.size() < MIN_SAMPLES;
    }

    /** The part of the round trip that counts towards the cost. */
    public double excessMillis() {
        return minMillis <= MIN_CHARGED_MILLIS || needsSamples()
                ? 0
                : Math.max(0, Math.min(held.value(), MAX_CHARGED_MILLIS) - MIN_CHARGED_MILLIS);
    }

    public OptionalLong millis() {
        return minMillis == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(minMillis);
    }
}
