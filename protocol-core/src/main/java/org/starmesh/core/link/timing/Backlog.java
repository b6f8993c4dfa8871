package org.starmesh.core.link.timing;

import java.util.HashMap;
import java.util.Map;

/**
 * Tracks until when a packet train, or the fragments of a long report, may fill an interface's queue. Probes wait
 * behind those and seem lost, so no link is given up before then.
 */
public final class Backlog {
    /** How many fragments may be queued ahead of a probe. */
    private static final int FRAGMENTS = 5;

    private static final long MAX_PROLONGING_MILLIS = 15_000;

    private final Map<Object, Long> untilByTransfer = new HashMap<>();
    private long prolongedUntil;

    /**
     * Notes that each fragment of this transfer may take this long, in place of any earlier figure for the same
     * transfer.
     */
    public void expect(Object transfer, long fragmentMillis, long now) {
        expectFor(transfer, FRAGMENTS * fragmentMillis, now);
    }

    public void expectFor(Object transfer, long millis, long now) {
        untilByTransfer.values().removeIf(until -> until <= now);
        untilByTransfer.put(transfer, now + millis);
    }

    /** Extends the backlog, but only if there is one already. */
    public void prolong(long millis, long now) {
        if (now < until()) {
            prolongedUntil = Math.max(prolongedUntil, now + Math.min(millis, MAX_PROLONGING_MILLIS));
        }
    }

    public long until() {
        return untilByTransfer.values().stream().reduce(prolongedUntil, Math::max);
    }
}
