package org.starmesh.daemon.base;

/** Milliseconds that never go back and are never negative. They have no relation to the time of day. */
public interface Clock {
    long nowMillis();

    static Clock startingNow() {
        long startNanos = System.nanoTime();
        return () -> (System.nanoTime() - startNanos) / 1_000_000;
    }
}
