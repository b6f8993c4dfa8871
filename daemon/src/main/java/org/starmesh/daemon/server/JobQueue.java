package org.starmesh.daemon.server;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.starmesh.daemon.base.Workers;
import org.starmesh.text.Log;

/**
 * Runs jobs in order on a worker thread of its own. Clients that submit equal keys before the job starts share one run
 * of it, so the work does not grow with their number.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The callbacks only pass an outcome on.
public final class JobQueue<V> {
    static final int MAX_WAITING_JOBS = 64;

    private record Waiting<V>(Job<V> job, Set<CompletableFuture<V>> clients) {}

    private final Executor worker;
    private final InternalErrors errors;
    private final Map<Object, Waiting<V>> waiting = new HashMap<>();
    private volatile long pausedUntilNanos = System.nanoTime();

    public JobQueue(String threadName, Log log) {
        worker = Workers.onDemand(threadName, MAX_WAITING_JOBS);
        errors = new InternalErrors(log);
    }

    /**
     * Returns at once. The future fails only with an {@link Unavailable}. It is the caller's own: cancelling it frees
     * what the queue holds for the caller, and the job still runs.
     */
    @SuppressWarnings("CollectionUndefinedEquality") // Futures are compared by identity.
    public synchronized CompletableFuture<V> submit(Object key, Job<V> job) {
        Waiting<V> shared = waiting.get(key);
        if (shared == null) {
            if (waiting.size() == MAX_WAITING_JOBS) {
                return CompletableFuture.failedFuture(
                        new Unavailable(MAX_WAITING_JOBS + " such requests are already waiting"));
            }
            shared = new Waiting<>(job, ConcurrentHashMap.newKeySet());
            worker.execute(() -> run(key));
            waiting.put(key, shared);
        }
        Set<CompletableFuture<V>> clients = shared.clients();
        CompletableFuture<V> client = new CompletableFuture<>();
        clients.add(client);
        client.whenComplete((result, failure) -> clients.remove(client));
        return client;
    }

    /** No further job starts before this time. Any thread may call it. */
    void pauseUntil(long nanos) {
        pausedUntilNanos = nanos;
    }

    private void run(Object key) {
        try {
            TimeUnit.NANOSECONDS.sleep(pausedUntilNanos - System.nanoTime());
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        Waiting<V> started;
        synchronized (this) {
            started = Objects.requireNonNull(waiting.remove(key));
        }
        CompletableFuture<V> outcome = new CompletableFuture<>();
        errors.run(started.job(), outcome);
        outcome.whenComplete((result, failure) -> {
            for (CompletableFuture<V> client : started.clients()) {
                if (failure == null) {
                    client.complete(result);
                } else {
                    client.completeExceptionally(failure);
                }
            }
        });
    }
}
