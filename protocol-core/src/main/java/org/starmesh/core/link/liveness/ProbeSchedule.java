package org.starmesh.core.link.liveness;

import org.starmesh.core.Router;
import org.starmesh.core.link.quality.LinkQuality;

/**
 * Decides when to send a routine probe over a link that is not suspect. Such probes are needed because broadcasts can
 * look perfect while unicast is lost.
 */
final class ProbeSchedule {
    private static final long MIN_GAP_MILLIS = 1000;
    private static final long FIRST_GAP_MILLIS = 4000;
    private static final long MAX_GAP_MILLIS = 16_000;

    /** The time between routine probes on a link under load, and on an idle link whose unicast is still poor. */
    private static final long RARE_GAP_MILLIS = 60_000;

    private static final int TEST_PROBES = 16;
    private static final long TEST_GAP_MILLIS = 20;

    private final LinkQuality quality;
    private final Prober prober;
    private long gapMillis = FIRST_GAP_MILLIS;
    private long startedAt;
    private int testProbesLeft;
    private long dueWhileIdleAt = Router.NEVER;
    private long rttDueAt = Router.NEVER;

    ProbeSchedule(LinkQuality quality, Prober prober) {
        this.quality = quality;
        this.prober = prober;
    }

    /** The link has come up. A probe is sent at {@code firstAt} even if the link is idle, to measure its round trip. */
    void restart(long firstAt, long now) {
        rttDueAt = firstAt;
        gapMillis = FIRST_GAP_MILLIS;
        startedAt = now;
        reschedule();
    }

    /** Tests unicast with a quick series of probes, as soon as the link is up. */
    void startTest() {
        testProbesLeft = TEST_PROBES;
    }

    void probeStarted(long now) {
        gapMillis = Math.min(2 * gapMillis, MAX_GAP_MILLIS);
        testProbesLeft = Math.max(0, testProbesLeft - 1);
        startedAt = now;
        dueWhileIdleAt = Router.NEVER;
        rttDueAt = Router.NEVER;
    }

    /**
     * Call when a probe's outcome may have changed. Traffic avoids a link with poor unicast, so such a link is probed
     * even while idle, to notice when it recovers.
     */
    void reschedule() {
        boolean struggled = prober.hadToRepeat();
        boolean avoided = quality.isUnicastPoor();
        if (struggled && !avoided && !quality.isLossy()) {
            gapMillis = MIN_GAP_MILLIS;
        }
        dueWhileIdleAt = avoided ? startedAt + (struggled ? RARE_GAP_MILLIS : MIN_GAP_MILLIS) : Router.NEVER;
        testProbesLeft = avoided ? 0 : testProbesLeft;
        if (isTesting()) {
            dueWhileIdleAt = startedAt + TEST_GAP_MILLIS;
        }
    }

    boolean isTesting() {
        return testProbesLeft > 0;
    }

    /** Schedules a probe that measures the round trip, even if the link is idle. */
    void measureRttAt(long at) {
        rttDueAt = at;
    }

    boolean isDueInTransfer(long now) {
        return now - startedAt >= MIN_GAP_MILLIS;
    }

    boolean isDueInUse(long now) {
        return now - startedAt >= gapMillis;
    }

    /**
     * Under load, probes are rare. A lost probe says little about the link there, and a stalling transfer looks like a
     * first use each time that it resumes.
     */
    boolean isDueUnderLoad(boolean firstUse, long now) {
        return now - startedAt >= (firstUse ? MAX_GAP_MILLIS : RARE_GAP_MILLIS);
    }

    long dueWhileIdleAt() {
        return Math.min(dueWhileIdleAt, rttDueAt);
    }
}
