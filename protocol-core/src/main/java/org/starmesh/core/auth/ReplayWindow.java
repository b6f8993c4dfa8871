package org.starmesh.core.auth;

/** Admits each packet counter once, and lets the last 64 arrive out of order. */
final class ReplayWindow {
    private long highest;
    private long seen = -1;

    /** Only counters above {@code used} will be admitted. */
    ReplayWindow(long used) {
        highest = used;
    }

    boolean admit(long number) {
        long ahead = number - highest;
        if (ahead > 0) {
            seen = (ahead < Long.SIZE ? seen << ahead : 0) | 1;
            highest = number;
            return true;
        }
        boolean fresh = -ahead < Long.SIZE && (seen & (1L << -ahead)) == 0;
        seen |= fresh ? 1L << -ahead : 0;
        return fresh;
    }
}
