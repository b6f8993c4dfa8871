package org.starmesh.daemon.server;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.Log;

/**
 * A {@link JobQueue} whose jobs take a snapshot and render it. It holds one snapshot at a time, and lets the routing
 * loop rest after each. Cheap answers have another renderer than large ones, so that they never wait behind them.
 */
public final class Renderer<V> {
    /** The pause after a snapshot: a multiple of the time that the loop spent on it, within bounds. */
    public enum Rest {
        /** A summary is cheap, and the loop takes a whole turn between two calls anyway. */
        SUMMARY(0, 0, 0),
        TABLE(4, 0, 10_000),
        /** Viewers poll without end, and a pause gathers them to share one snapshot. */
        MAP(20, 500, 10_000);

        private final int multiple;
        private final long minNanos;
        private final long maxNanos;

        Rest(int multiple, long minMillis, long maxMillis) {
            this.multiple = multiple;
            minNanos = TimeUnit.MILLISECONDS.toNanos(minMillis);
            maxNanos = TimeUnit.MILLISECONDS.toNanos(maxMillis);
        }

        private long nanosAfter(long busyNanos) {
            return Math.min(Math.max(multiple * busyNanos, minNanos), maxNanos);
        }
    }

    /** Turns a snapshot into an answer, on the worker. */
    public interface Rendering<V> {
        V of(Snapshot snapshot) throws Unavailable;
    }

    private final JobQueue<V> jobs;
    private final Rest rest;
    private final SnapshotSource snapshots;

    public Renderer(String threadName, Rest rest, SnapshotSource snapshots, Log log) {
        jobs = new JobQueue<>(threadName, log);
        this.rest = rest;
        this.snapshots = snapshots;
    }

    /** Renders a snapshot that is taken after this call. Key and future are as in {@link JobQueue#submit}. */
    public CompletableFuture<V> submit(Object key, Snapshot.Detail detail, Rendering<V> rendering) {
        return jobs.submit(key, () -> rendering.of(snapshots.loop().read(() -> takeOnLoop(detail))));
    }

    private Snapshot takeOnLoop(Snapshot.Detail detail) {
        long startNanos = System.nanoTime();
        Snapshot snapshot = snapshots.onLoop().apply(detail);
        long endNanos = System.nanoTime();
        jobs.pauseUntil(endNanos + rest.nanosAfter(endNanos - startNanos));
        return snapshot;
    }
}
