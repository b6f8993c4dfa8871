package org.starmesh.core.link;

import org.starmesh.core.Router;

/** When to probe a link that is not suspect. Broadcasts can look perfect while unicast is lost. */
final class AuditSchedule {
    private static final long QUICK_MILLIS = 1000;
    private static final long FIRST_MILLIS = 4000;
    private static final long SLOWEST_MILLIS = 16_000;
    private static final long AVOIDED_MILLIS = 60_000;

    private final LinkQuality quality;
    private final Prober prober;
    private long gapMillis = FIRST_MILLIS;
    private long startedAt;
    private long dueWhileIdleAt = Router.NEVER;

    AuditSchedule(LinkQuality quality, Prober prober) {
        this.quality = quality;
        this.prober = prober;
    }

    void restart(long now) {
        gapMillis = FIRST_MILLIS;
        startedAt = now;
    }

    void started(long now) {
        gapMillis = Math.min(2 * gapMillis, SLOWEST_MILLIS);
        startedAt = now;
        dueWhileIdleAt = Router.NEVER;
    }

    /** Traffic leaves a link with bad unicast, so only probes can show that it has mended. */
    void review() {
        boolean struggled = prober.hadToRepeat();
        boolean avoided = quality.unicastDisappoints();
        if (struggled && !avoided && !quality.isLossy()) {
            gapMillis = QUICK_MILLIS;
        }
        dueWhileIdleAt = avoided ? startedAt + (struggled ? AVOIDED_MILLIS : QUICK_MILLIS) : Router.NEVER;
    }

    boolean isDueInUse(long now) {
        return now - startedAt >= gapMillis;
    }

    long dueWhileIdleAt() {
        return dueWhileIdleAt;
    }
}
