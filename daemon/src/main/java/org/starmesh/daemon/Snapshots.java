package org.starmesh.daemon;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Fetches snapshots from the routing loop. The caller waits, so the loop never has a queue of them to make. */
record Snapshots(Executor loop, Function<Snapshot.Detail, Snapshot> source) {
    private static final long WAIT_SECONDS = 10;

    /** Empty if the loop does not answer. */
    Optional<Snapshot> take(Snapshot.Detail detail) {
        try {
            return Optional.of(CompletableFuture.supplyAsync(() -> source.apply(detail), loop)
                    .get(WAIT_SECONDS, TimeUnit.SECONDS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        } catch (TimeoutException e) {
            return Optional.empty();
        } catch (ExecutionException bug) {
            throw new IllegalStateException(bug.getCause());
        }
    }
}
