package org.starmesh.core.link.liveness;

import org.starmesh.core.Router;
import org.starmesh.core.link.quality.LinkQuality;

/** When to probe a link that is not suspect. Broadcasts can look perfect while unicast is lost. */
final class ProbeSchedule {
    private static final long MIN_GAP_MILLIS = 1000;
    private static final long FIRST_GAP_MILLIS = 4000;
    private static final long MAX_GAP_MILLIS = 16_000;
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

    /** The first audit is made at that time even if the link is idle, to time its round trip. */
    void restart(long firstAt, long now) {
        rttDueAt = firstAt;
        gapMillis = FIRST_GAP_MILLIS;
        startedAt = now;
        reschedule();
    }

    /** Measures unicast with a quick series of audits, as soon as the link is up. */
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

    /** Traffic leaves a link with bad unicast, so only probes can show that it has mended. */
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

    /** Another audit is made by then even if the link is idle. */
    void measureRttAt(long at) {
        rttDueAt = at;
    }

    boolean isDueInTransfer(long now) {
        return now - startedAt >= MIN_GAP_MILLIS;
    }

    boolean isDueInUse(long now) {
        return now - startedAt >= gapMillis;
    }

    /** Under load a lost probe says little about the link, and a transfer that stalls seems to use it afresh each time. */
    boolean isDueUnderLoad(boolean firstUse, long now) {
        return now - startedAt >= (firstUse ? MAX_GAP_MILLIS : RARE_GAP_MILLIS);
    }

    long dueWhileIdleAt() {
        return Math.min(dueWhileIdleAt, rttDueAt);
    }
}
