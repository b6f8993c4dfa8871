package org.starmesh.core.link.iface;

import java.util.random.RandomGenerator;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.Router;
import org.starmesh.core.output.Budget;

/**
 * Decides when an interface next broadcasts. Each hello states by when the next will come, and that promise is always
 * kept. An earlier broadcast can be asked for, and goes when the budget allows.
 */
public final class HelloTimer {
    private static final long FIRST_MILLIS = 250;
    private static final long AFTER_CHANGE_MILLIS = 2000;
    private static final long FOLLOW_UP_MILLIS = 250;

    /** The interval grows by this share of the time that passes without a change. */
    private static final double SLOWING = 0.3;

    /**
     * The modes already wait at random for about this long before they send, so that much of the jitter is not added
     * again.
     */
    private static final long MODE_JITTER_MILLIS = 10;

    private final Budget budget;
    private final RandomGenerator random;
    private long changedAt;
    private long intervalAtChange;
    private long lastAt;
    private long promisedAt;
    private long wantedAt = Router.NEVER;
    private int followUps;
    private int lastFrameBytes;

    /** What the last broadcast cost beside its content: headers, signatures, and any copy over IPv6. */
    private int overheadBytes;

    HelloTimer(Budget budget, RandomGenerator random) {
        this.budget = budget;
        this.random = random;
    }

    public void start(long now) {
        intervalAtChange = FIRST_MILLIS;
        changedAt = now;
        promisedAt = now + random.nextLong(FIRST_MILLIS / 4);
    }

    public void neighborsChanged(long now) {
        intervalAtChange = Math.min(interval(now), AFTER_CHANGE_MILLIS);
        changedAt = now;
        sendBy(now + jittered(intervalAtChange));
    }

    public void sendBy(long from) {
        wantedAt = Math.min(wantedAt, from);
    }

    /**
     * Asks for a broadcast after a random wait. The neighbors may be reacting to the same event, and would otherwise
     * collide.
     */
    public void sendSoon(long now) {
        long spread = Math.max(0, budget.spreadMillis() - MODE_JITTER_MILLIS);
        if (wantedAt > now + spread) {
            sendBy(now + random.nextLong(spread + 1));
        }
    }

    /** Asks for a broadcast after about this long, and later on a crowded channel. */
    public void sendAfter(long millis, long now) {
        sendBy(now + jittered(millis + 2 * budget.spreadMillis()));
    }

    /**
     * Brings the next {@code count} hellos forward, so that a neighbor which has missed a broadcast soon sees the gap.
     */
    public void followUp(int count, long now) {
        followUps = Math.max(followUps, count - 1);
        sendAfter(FOLLOW_UP_MILLIS, now);
    }

    /** Call for a broadcast that goes now. Returns the interval within which it promises the next. */
    long promise(long maxMillis, int contentBytes, long now) {
        // Twice the wait that the budget demands, so that hellos leave room for other messages even when jitter
        // shortens the interval.
        long affordable = 2 * budget.waitAfter(overheadBytes + contentBytes);
        long wanted = Math.min(interval(now), maxMillis);
        long interval = Math.min(Math.max(wanted, affordable), LinkTuning.MOST_HELLO_MILLIS);
        lastAt = now;
        promisedAt = now + jittered(interval);
        wantedAt = Router.NEVER;
        if (followUps > 0) {
            followUps--;
            sendAfter((followUps >= 2 ? 1 : 2) * FOLLOW_UP_MILLIS, now);
        }
        return interval;
    }

    public void sent(int frameBytes, int contentBytes) {
        lastFrameBytes = frameBytes;
        overheadBytes = frameBytes - contentBytes;
    }

    long lastAt() {
        return lastAt;
    }

    /** When to broadcast next, given one more time at which the caller wants a broadcast. */
    long nextAt(long alsoWantedAt) {
        // Answers and relayed unicasts can use up the whole budget, so broadcasts may always take half of its rate
        // regardless.
        long allowedAt = Math.min(budget.freeAt(), lastAt + 2 * budget.millisFor(lastFrameBytes));
        return Math.min(promisedAt, Math.max(Math.min(wantedAt, alsoWantedAt), allowedAt));
    }

    private long interval(long now) {
        return intervalAtChange + (long) (SLOWING * (now - changedAt));
    }

    private long jittered(long millis) {
        return millis - random.nextLong(millis / 4 + 1);
    }
}
