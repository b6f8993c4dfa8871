package org.starmesh.daemon.uplink;

import org.starmesh.daemon.status.UplinkStatus.State;

/**
 * When to probe one uplink, and whether to offer it. It does no I/O.
 *
 * <p>A working uplink gets few probes, and one that misses an answer gets many, so that loss and delay are told from
 * death at little cost. Death is counted in probes and not in time, so a pause of the daemon kills no uplink.
 */
final class UplinkHealth {
    static final long INTERVAL_MILLIS = 2000;
    static final long MIN_HOLD_DOWN_MILLIS = 10_000;

    /** Longer than most round trips, so that a healthy uplink costs one probe in each interval. */
    private static final long FIRST_RETRY_MILLIS = 500;

    private static final long RETRY_MILLIS = 125;

    /** These take 3 s. With a round trip of a second, 13 of them can still be answered in time. */
    private static final int MAX_UNANSWERED = 21;

    /** Each failure doubles the hold-down, up to 320 s, and each such time without one halves it. */
    private static final long HALF_LIFE_MILLIS = 600_000;

    private static final int MAX_STRIKES = 6;

    private State state;
    private long sinceMillis;
    private long nextProbeMillis;
    private int unanswered;
    private long failures;
    private long strikes;
    private long lastFailureMillis;

    /** An uplink that is offered already stays so until it fails. Any other must answer first. */
    UplinkHealth(boolean offered, long nowMillis) {
        state = offered ? State.ALIVE : State.CHECKING;
        sinceMillis = nowMillis;
        nextProbeMillis = nowMillis;
    }

    /** Call this at {@link #nextProbeMillis}, whether or not the probe can be sent. */
    void probing(long nowMillis) {
        if (unanswered == MAX_UNANSWERED) {
            fail(nowMillis);
        } else {
            unanswered++;
        }
        long retryMillis = unanswered == 1 ? FIRST_RETRY_MILLIS : RETRY_MILLIS;
        nextProbeMillis = nowMillis + (state == State.DEAD ? INTERVAL_MILLIS : retryMillis);
    }

    /** An uplink that flaps is better than none, so the only gateway gets the shortest hold-down. */
    void answered(long nowMillis, boolean onlyGateway) {
        unanswered = 0;
        nextProbeMillis = nowMillis + INTERVAL_MILLIS;
        if (state == State.CHECKING || state == State.DEAD) {
            enter(failures == 0 ? State.ALIVE : State.DAMPED, nowMillis);
        } else if (holdDownMillis(nowMillis, onlyGateway) == 0) {
            enter(State.ALIVE, nowMillis);
        }
    }

    /** Only the failure of an offered uplink disturbs the mesh, so only that lengthens the hold-down. */
    void fail(long nowMillis) {
        if (state == State.ALIVE) {
            failures++;
            strikes = Math.min(MAX_STRIKES, strikesAt(nowMillis) + 1);
            lastFailureMillis = nowMillis;
        }
        enter(State.DEAD, nowMillis);
    }

    /** How much longer a damped uplink must answer. */
    long holdDownMillis(long nowMillis, boolean onlyGateway) {
        long doublings = onlyGateway ? 0 : Math.max(0, strikesAt(nowMillis) - 1);
        return state == State.DAMPED ? Math.max(0, sinceMillis + (MIN_HOLD_DOWN_MILLIS << doublings) - nowMillis) : 0;
    }

    private long strikesAt(long nowMillis) {
        return Math.max(0, strikes - (nowMillis - lastFailureMillis) / HALF_LIFE_MILLIS);
    }

    private void enter(State next, long nowMillis) {
        if (state != next) {
            state = next;
            sinceMillis = nowMillis;
        }
    }

    /** Whether the probe before the present one went unanswered. */
    boolean isRetrying() {
        return unanswered > 1;
    }

    State state() {
        return state;
    }

    long sinceMillis() {
        return sinceMillis;
    }

    long nextProbeMillis() {
        return nextProbeMillis;
    }

    long failures() {
        return failures;
    }
}
