package org.starmesh.daemon.run;

import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;

/**
 * Gives back the heap that a burst of work took. The JVM shrinks its heap only in a full collection, and a quiet daemon
 * would not have one for days. An idle daemon has no burst, and so no timer.
 */
final class HeapTrimmer {
    /** A heap up to this size is not worth a pause, unless it is over a quarter of all that the JVM may have. */
    static final long SMALL_HEAP_BYTES = 20L << 20;

    /** A burst allocates this much within one window. */
    static final long BURST_BYTES = 4L << 20;

    static final long QUIET_MILLIS = 30_000;

    /** A node that never falls quiet collects this long after the first burst. */
    static final long MAX_DELAY_MILLIS = 90_000;

    /** Long enough to catch a table that is withdrawn route by route. */
    private static final long WINDOW_MILLIS = 30_000;

    /** A collection during a turn hides what the turn allocated. Such a turn counts as a burst if it took this long. */
    private static final long LONG_TURN_MILLIS = 20;

    /** The time between two collections is at least this many times as long as the first took. */
    private static final long PAUSE_FACTOR = 100;

    /** The part of the JVM that is watched and asked. */
    interface Heap {
        long maxBytes();

        long sizeBytes();

        long usedBytes();

        void collect();
    }

    private static final class JvmHeap implements Heap {
        private final Runtime runtime = Runtime.getRuntime();

        @Override
        public long maxBytes() {
            return runtime.maxMemory();
        }

        @Override
        public long sizeBytes() {
            return runtime.totalMemory();
        }

        @Override
        public long usedBytes() {
            return runtime.totalMemory() - runtime.freeMemory();
        }

        @Override
        public void collect() {
            runtime.gc();
        }
    }

    private final Heap heap;
    private final Clock clock;
    private long turnStartMillis;
    private long usedBytes;
    private long windowEndMillis;
    private long windowBytes;
    private long allowedMillis;
    private long latestMillis;
    private long dueMillis = Router.NEVER;

    HeapTrimmer(Heap heap, Clock clock) {
        this.heap = heap;
        this.clock = clock;
    }

    static HeapTrimmer ofThisJvm() {
        return new HeapTrimmer(new JvmHeap(), Clock.startingNow());
    }

    void beforeTurn() {
        turnStartMillis = clock.nowMillis();
    }

    /** Takes how long the loop may sleep, and returns how long it should. */
    long afterTurn(long sleepMillis) {
        if (heap.sizeBytes() <= Math.min(SMALL_HEAP_BYTES, heap.maxBytes() / 4)) {
            dueMillis = Router.NEVER;
            return sleepMillis;
        }
        long nowMillis = clock.nowMillis();
        if (nowMillis >= windowEndMillis) {
            windowEndMillis = nowMillis + WINDOW_MILLIS;
            windowBytes = 0;
        }
        long before = usedBytes;
        usedBytes = heap.usedBytes();
        windowBytes += Math.max(0, usedBytes - before);
        if (windowBytes >= BURST_BYTES || (usedBytes < before && nowMillis - turnStartMillis >= LONG_TURN_MILLIS)) {
            windowBytes = 0;
            if (dueMillis == Router.NEVER) {
                latestMillis = nowMillis + MAX_DELAY_MILLIS;
            }
            dueMillis = Math.max(Math.min(nowMillis + QUIET_MILLIS, latestMillis), allowedMillis);
        }
        if (dueMillis == Router.NEVER) {
            return sleepMillis;
        }
        if (nowMillis < dueMillis) {
            return Math.min(sleepMillis, dueMillis - nowMillis);
        }
        heap.collect();
        allowedMillis = nowMillis + PAUSE_FACTOR * (clock.nowMillis() - nowMillis);
        usedBytes = heap.usedBytes();
        dueMillis = Router.NEVER;
        return 0;
    }
}
