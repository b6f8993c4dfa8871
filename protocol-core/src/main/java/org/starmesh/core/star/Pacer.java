package org.starmesh.core.star;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Router;
import org.starmesh.core.output.TokenBucket;

/** Holds a report back for a jittered moment, so that changes are batched and neighbors do not all speak at once. */
final class Pacer {
    private static final long LEAST_DELAY_MILLIS = 5;
    private static final long JITTER_MILLIS = 20;
    private static final long DRIFT_DELAY_MILLIS = 500;

    /** A repair takes a few reports in a row from one router; a cold start would take hundreds. */
    private final TokenBucket reports = new TokenBucket(5, 500);

    private final TokenBucket driftReports = new TokenBucket(2, 4000);
    private final RandomGenerator random;
    private long dueAt = Router.NEVER;
    private boolean urgent;

    Pacer(RandomGenerator random) {
        this.random = random;
    }

    /** Returns whether to report now. A null rule calls off a report that is no longer needed. */
    boolean allows(@Nullable Rule rule, long now) {

        if (rule == null) {
            dueAt = Router.NEVER;
            return false;
        }
        boolean isUrgent = rule != Rule.DRIFT;
        if (dueAt == Router.NEVER || isUrgent != urgent) {
            urgent = isUrgent;
            long earliest = Math.max(now, reports.availableAt());
            dueAt = urgent
                    ? earliest + LEAST_DELAY_MILLIS + random.nextLong(JITTER_MILLIS)
                    : Math.max(earliest, driftReports.availableAt())
                            + DRIFT_DELAY_MILLIS
                            + random.nextLong(DRIFT_DELAY_MILLIS);
        }
        if (now < dueAt) {
            return false;
        }
        dueAt = Router.NEVER;
        reports.take(now);
        if (!urgent) {
            driftReports.take(now);
        }
        return true;
    }

    long dueAt() {
        return dueAt;
    }
}
