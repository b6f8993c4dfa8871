package org.starmesh.core.link.timing;

import java.util.HashMap;
import java.util.Map;

/** Until when a train, or the fragments of a long report, may fill an interface's queue. Probes wait behind them, and seem lost. */
public final class Backlog {
    /** So many fragments may be ahead of a probe. */
    private static final int FRAGMENTS = 5;

    private static final long MAX_PROLONGING_MILLIS = 15_000;

    private final Map<Object, Long> untilByTransfer = new HashMap<>();
    private long prolongedUntil;

    /** Each fragment of this transfer may take so long. That replaces what was expected of it before. */
    public void expect(Object transfer, long fragmentMillis, long now) {
        expectFor(transfer, FRAGMENTS * fragmentMillis, now);
    }

    public void expectFor(Object transfer, long millis, long now) {
        untilByTransfer.values().removeIf(until -> until <= now);
        untilByTransfer.put(transfer, now + millis);
    }

    /** Does nothing unless a backlog is expected already. */
    public void prolong(long millis, long now) {
        if (now < until()) {
            prolongedUntil = Math.max(prolongedUntil, now + Math.min(millis, MAX_PROLONGING_MILLIS));
        }
    }

    public long until() {
        return untilByTransfer.values().stream().reduce(prolongedUntil, Math::max);
    }
}
