package org.starmesh.daemon.web;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Workers;
import org.starmesh.daemon.report.JsonFormat;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;

/**
 * Makes the map's data. All who wait share one snapshot, and the routing loop rests after each, so many viewers cost it
 * no more than one. Nothing is kept once they are served.
 */
public final class MapReports {
    private static final int REST_PER_SNAPSHOT_TIME = 20;
    private static final long SHORTEST_REST_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Snapshots snapshots;
    private final Executor worker = Workers.onDemand("map", 1);
    private @Nullable CompletableFuture<Optional<Gzipped>> awaited;
    private volatile long restUntilNanos = System.nanoTime();

    public MapReports(Snapshots snapshots) {
        this.snapshots = snapshots;
    }

    /** From a snapshot that is taken after this call. Empty if the loop does not answer. */
    synchronized CompletableFuture<Optional<Gzipped>> next() {
        if (awaited == null) {
            awaited = CompletableFuture.supplyAsync(this::make, worker);
        }
        return awaited;
    }

    private Optional<Gzipped> make() {
        try {
            TimeUnit.NANOSECONDS.sleep(restUntilNanos - System.nanoTime());
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
        synchronized (this) {
            awaited = null;
        }
        return snapshots
                .fetch(this::takeOnLoop)
                .map(snapshot -> new Gzipped(out -> JsonFormat.writeMap(snapshot, out)));
    }

    private Snapshot takeOnLoop() {
        long startNanos = System.nanoTime();
        Snapshot snapshot = snapshots.source().apply(Snapshot.Detail.EVERYTHING);
        long endNanos = System.nanoTime();
        long earnedNanos = REST_PER_SNAPSHOT_TIME * (endNanos - startNanos);
        restUntilNanos = endNanos + Math.min(Math.max(earnedNanos, SHORTEST_REST_NANOS), LONGEST_REST_NANOS);
        return snapshot;
    }
}
