package org.starmesh.core.speed;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.OptionalLong;

/** A link's round trip without any queue: the least of the last few, as in RFC 9616 held within bounds and steady. */
public final class Delay {
    /** Shorter round trips are the hosts' own noise. */
    private static final long NEAR_MILLIS = 10;

    private static final long FARTHEST_MILLIS = 300;
    private static final int WINDOW = 4;
    private static final int TELLING_SAMPLES = 3;
    private static final long QUEUEING_MILLIS = 5;

    private final Deque<Long> window = new ArrayDeque<>();
    private final Steady held = new Steady();
    private long least = Long.MAX_VALUE;

    /** For a round trip that met no queue of ours. Enough of these can raise the estimate. */
    public void add(long millis) {
        window.addLast(millis);
        if (window.size() > WINDOW) {
            window.removeFirst();
        }
        if (window.size() == WINDOW) {
            least = Collections.min(window);
        }
        bound(millis);
    }

    /** For a round trip that may have waited in a queue or a daemon. It can only lower the estimate. */
    public void bound(long millis) {
        if (millis < least && !window.isEmpty()) {
            window.removeLast();
            window.addLast(millis);
        }
        least = Math.min(least, millis);
        held.follow((double) Math.max(1, least));
    }

    /** Whether a round trip of this length must have waited behind other packets. */
    public boolean showsQueue(long millis) {
        return millis - QUEUEING_MILLIS > least + Math.min(least, NEAR_MILLIS);
    }

    /** Whether the link seems long, on too few samples to charge it for that. */
    public boolean isInDoubt() {
        return least > NEAR_MILLIS && window.size() < TELLING_SAMPLES;
    }

    /** The part of the round trip that counts towards the cost. */
    public double excessMillis() {
        return least <= NEAR_MILLIS || isInDoubt()
                ? 0
                : Math.max(0, Math.min(held.value(), FARTHEST_MILLIS) - NEAR_MILLIS);
    }

    public OptionalLong millis() {
        return least == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(least);
    }
}
