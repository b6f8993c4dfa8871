package org.starmesh.daemon.status;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Fetches snapshots from the routing loop. The caller waits, so the loop never has a queue of them to make. */
public record Snapshots(Executor loop, Function<Snapshot.Detail, Snapshot> source) {
    private static final long WAIT_SECONDS = 10;

    /** Empty if the loop does not answer. */
    public Optional<Snapshot> take(Snapshot.Detail detail) {
        return fetch(() -> source.apply(detail));
    }

    /** Anything else that only the loop may do. */
    public <T> Optional<T> fetch(Supplier<T> work) {
        CompletableFuture<T> result = CompletableFuture.supplyAsync(work, loop);
        try {
            return Optional.of(result.get(WAIT_SECONDS, TimeUnit.SECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        } catch (TimeoutException e) {
            // The caller is told that it failed, so it must not happen later.
            result.cancel(false);
            return Optional.empty();
        } catch (ExecutionException bug) {
            throw new IllegalStateException(bug.getCause());
        }
    }
}
