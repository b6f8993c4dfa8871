package org.starmesh.core.link;

/** Until when the fragments of a long report may fill an interface's queue. Probes wait behind them, and seem lost. */
public final class Backlog {
    /** So many fragments may be ahead of a probe. */
    private static final int FRAGMENTS = 5;

    private static final long MOST_PROLONGING_MILLIS = 15_000;

    private long until;

    /** A long report is under way, and each of its fragments may take this long. */
    public void expect(long fragmentMillis, long now) {
        until = Math.max(until, now + FRAGMENTS * fragmentMillis);
    }

    /** Does nothing unless a backlog is expected already. */
    void prolong(long millis, long now) {
        if (now < until) {
            until = Math.max(until, now + Math.min(millis, MOST_PROLONGING_MILLIS));
        }
    }

    long until() {
        return until;
    }
}
