package org.starmesh.daemon.server;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.base.Clock;
import org.starmesh.text.Log;

/**
 * Logs the bugs that clients run into, each with its whole cause. A client can repeat a bug at will, so the same stack
 * trace is logged only once a minute. Any thread may use it.
 */
final class InternalErrors {
    static final long REPEAT_MILLIS = 60_000;

    private final Log log;
    private final Clock clock;
    private final Map<List<?>, Long> loggedMillisByTrace = new HashMap<>();

    InternalErrors(Log log) {
        this(log, Clock.startingNow());
    }

    InternalErrors(Log log, Clock clock) {
        this.log = log;
        this.clock = clock;
    }

    void report(Throwable bug) {
        List<?> trace = List.of(bug.getClass(), List.of(bug.getStackTrace()));
        long nowMillis = clock.nowMillis();
        synchronized (this) {
            loggedMillisByTrace.values().removeIf(loggedMillis -> nowMillis - loggedMillis >= REPEAT_MILLIS);
            if (loggedMillisByTrace.putIfAbsent(trace, nowMillis) != null) {
                return;
            }
        }
        log.internalError(bug);
    }

    /** Runs the job on this thread, and completes the future with its result or with an {@link Unavailable}. */
    <V> void run(Job<V> job, CompletableFuture<V> outcome) {
        try {
            outcome.complete(job.run());
        } catch (Unavailable expected) {
            outcome.completeExceptionally(expected);
        } catch (RuntimeException | Error bug) {
            report(bug);
            outcome.completeExceptionally(Unavailable.afterInternalError());
        }
    }
}
