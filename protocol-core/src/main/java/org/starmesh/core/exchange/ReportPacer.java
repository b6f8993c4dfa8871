package org.starmesh.core.exchange;

import java.util.random.RandomGenerator;
import org.starmesh.core.Router;
import org.starmesh.core.output.TokenBucket;

/** Holds a report back for a jittered moment, so that changes are batched and neighbors do not all speak at once. */
public final class ReportPacer {
    private static final long MIN_DELAY_MILLIS = 5;
    private static final long JITTER_MILLIS = 20;
    private static final long LAZY_DELAY_MILLIS = 500;

    /**
     * The burst lets a repair, which takes a few reports, go at once. The rate slows a cold start, which would take
     * hundreds.
     */
    private final TokenBucket reports = new TokenBucket(5, 500);

    private final TokenBucket lazyReports = new TokenBucket(2, 4000);
    private final RandomGenerator random;
    private long dueAt = Router.NEVER;
    private boolean urgent;

    public ReportPacer(RandomGenerator random) {
        this.random = random;
    }

    /**
     * Schedules a report, or cancels the scheduled one if none is wanted any more. Returns true if the report is due,
     * and then counts it as sent. A report that is not urgent waits longer, and has a lower rate limit.
     */
    public boolean takeTurn(boolean wanted, boolean isUrgent, long now) {
        if (!wanted) {
            dueAt = Router.NEVER;
            return false;
        }
        if (dueAt == Router.NEVER || isUrgent != urgent) {
            urgent = isUrgent;
            long earliest = Math.max(now, reports.availableAt());
            dueAt = urgent
                    ? earliest + MIN_DELAY_MILLIS + random.nextLong(JITTER_MILLIS)
                    : Math.max(earliest, lazyReports.availableAt())
                            + LAZY_DELAY_MILLIS
                            + random.nextLong(LAZY_DELAY_MILLIS);
        }
        if (now < dueAt) {
            return false;
        }
        dueAt = Router.NEVER;
        reports.take(now);
        if (!urgent) {
            lazyReports.take(now);
        }
        return true;
    }

    public boolean isUrgentPending() {
        return urgent && dueAt != Router.NEVER;
    }

    public long dueAt() {
        return dueAt;
    }
}
