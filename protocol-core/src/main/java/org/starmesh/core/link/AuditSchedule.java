package org.starmesh.core.link;

import org.starmesh.core.Router;

/** When to probe a link that is not suspect. Broadcasts can look perfect while unicast is lost. */
final class AuditSchedule {
    private static final long QUICK_MILLIS = 1000;
    private static final long FIRST_MILLIS = 4000;
    private static final long SLOWEST_MILLIS = 16_000;
    private static final long AVOIDED_MILLIS = 60_000;

    private static final int EXAMINATIONS = 16;
    private static final long EXAMINATION_GAP_MILLIS = 20;

    private final LinkQuality quality;
    private final Prober prober;
    private long gapMillis = FIRST_MILLIS;
    private long startedAt;
    private int examinationsLeft;
    private long dueWhileIdleAt = Router.NEVER;
    private long timingAt = Router.NEVER;

    AuditSchedule(LinkQuality quality, Prober prober) {
        this.quality = quality;
        this.prober = prober;
    }

    /** The first audit is made at that time even if the link is idle, to time its round trip. */
    void restart(long firstAt, long now) {
        timingAt = firstAt;
        gapMillis = FIRST_MILLIS;
        startedAt = now;
        review();
    }

    /** Measures unicast with a quick series of audits, as soon as the link is up. */
    void examine() {
        examinationsLeft = EXAMINATIONS;
    }

    void started(long now) {
        gapMillis = Math.min(2 * gapMillis, SLOWEST_MILLIS);
        examinationsLeft = Math.max(0, examinationsLeft - 1);
        startedAt = now;
        dueWhileIdleAt = Router.NEVER;
        timingAt = Router.NEVER;
    }

    /** Traffic leaves a link with bad unicast, so only probes can show that it has mended. */
    void review() {
        boolean struggled = prober.hadToRepeat();
        boolean avoided = quality.unicastDisappoints();
        if (struggled && !avoided && !quality.isLossy()) {
            gapMillis = QUICK_MILLIS;
        }
        dueWhileIdleAt = avoided ? startedAt + (struggled ? AVOIDED_MILLIS : QUICK_MILLIS) : Router.NEVER;
        examinationsLeft = avoided ? 0 : examinationsLeft;
        if (isExamining()) {
            dueWhileIdleAt = startedAt + EXAMINATION_GAP_MILLIS;
        }
    }

    boolean isExamining() {
        return examinationsLeft > 0;
    }

    /** Another audit is made by then even if the link is idle. */
    void timeAt(long at) {
        timingAt = at;
    }

    boolean isDueInTransfer(long now) {
        return now - startedAt >= QUICK_MILLIS;
    }

    boolean isDueInUse(long now) {
        return now - startedAt >= gapMillis;
    }

    /** Under load a lost probe says little about the link, and a transfer that stalls seems to use it afresh each time. */
    boolean isDueUnderLoad(boolean firstUse, long now) {
        return now - startedAt >= (firstUse ? SLOWEST_MILLIS : AVOIDED_MILLIS);
    }

    long dueWhileIdleAt() {
        return Math.min(dueWhileIdleAt, timingAt);
    }
}
