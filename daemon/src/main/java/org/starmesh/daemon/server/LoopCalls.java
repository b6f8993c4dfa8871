package org.starmesh.daemon.server;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * Lets workers run code on the routing loop, and wait for its result.
 *
 * <p>Calls wait in a queue here, not in the loop's own, so that a caller who gives up can take its call back. Whoever
 * removes a call from the queue decides its fate: the loop runs it, or the caller reports that it failed.
 *
 * <p>The time-out counts from when the loop fell silent, not from each call. So jobs that queue up behind a stalled
 * loop fail together, and not one time-out after another.
 */
public final class LoopCalls {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** A search for something that the user has named. */
    public interface Search<V> {
        V run() throws Failure;
    }

    private final Executor loop;
    private final long timeoutNanos;
    private final InternalErrors errors;
    private final Queue<Runnable> waiting = new ArrayDeque<>();

    /** Whether {@link #runOldest} is in the loop's queue or is running. */
    private boolean scheduled;

    /** While {@link #scheduled}: when the loop was called, or last began a call. */
    private long silentSinceNanos;

    public LoopCalls(Executor loop, Log log) {
        this(loop, TIMEOUT, log);
    }

    LoopCalls(Executor loop, Duration timeout, Log log) {
        this.loop = loop;
        timeoutNanos = timeout.toNanos();
        errors = new InternalErrors(log);
    }

    /** For a job that changes nothing. It times out even if the loop is stuck inside the job. */
    public <V> V read(Job<V> job) throws Unavailable {
        return call(job, true);
    }

    /** Like {@link #read}, for a job that may find a mistake in what the user typed. The caller gets that mistake. */
    public <V> V lookUp(Search<V> search) throws Failure, Unavailable {
        return this.<Search<V>>read(() -> {
                    try {
                        V found = search.run();
                        return () -> found;
                    } catch (Failure mistake) {
                        return () -> {
                            throw mistake;
                        };
                    }
                })
                .run();
    }

    /** For a job with an effect. It times out only if the loop has not begun the job, which then never runs. */
    public <V> V change(Job<V> job) throws Unavailable {
        return call(job, false);
    }

    private <V> V call(Job<V> job, boolean mayAbandon) throws Unavailable {
        CompletableFuture<V> outcome = new CompletableFuture<>();
        Runnable call = () -> errors.run(job, outcome);
        awaitUntil(enqueue(call), outcome);
        if (withdraw(call) || (mayAbandon && !outcome.isDone())) {
            throw new Unavailable("the routing loop does not answer");
        }
        try {
            return outcome.join();
        } catch (CompletionException failed) {
            throw failed.getCause() instanceof Unavailable why ? why : Unavailable.afterInternalError();
        }
    }

    /** Returns the call's deadline. */
    private long enqueue(Runnable call) {
        boolean mustWake;
        long deadlineNanos;
        synchronized (this) {
            waiting.add(call);
            mustWake = !scheduled;
            if (mustWake) {
                scheduled = true;
                silentSinceNanos = System.nanoTime();
            }
            deadlineNanos = silentSinceNanos + timeoutNanos;
        }
        if (mustWake) {
            loop.execute(this::runOldest);
        }
        return deadlineNanos;
    }

    private static void awaitUntil(long deadlineNanos, CompletableFuture<?> outcome) {
        try {
            outcome.get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException seenByTheCaller) {
            // The caller learns of a failure from the future, and of a time-out from the queue.
        }
    }

    /** Takes the call back and returns true, unless the loop has begun it. */
    private synchronized boolean withdraw(Runnable call) {
        return waiting.remove(call);
    }

    private void runOldest() {
        Runnable call;
        synchronized (this) {
            silentSinceNanos = System.nanoTime();
            call = waiting.poll();
        }
        if (call != null) {
            call.run();
        }
        synchronized (this) {
            scheduled = !waiting.isEmpty();
            if (!scheduled) {
                return;
            }
        }
        loop.execute(this::runOldest);
    }
}
