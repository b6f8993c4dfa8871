package org.starmesh.core.link.liveness;

import org.starmesh.core.Action;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.output.Outbox;

/** Tells a host that has asked why one link is suspected, and when it no longer is. No decision depends on this class. */
final class SuspicionReporter {
    private final RouterId router;
    private final Peer peer;
    private final Outbox outbox;

    /** A bit for each reason that has been reported for the present suspicion. */
    private int reported;

    SuspicionReporter(RouterId router, Peer peer, Outbox outbox) {
        this.router = router;
        this.peer = peer;
        this.outbox = outbox;
    }

    @SuppressWarnings("EnumOrdinal")
    void report(SuspicionReason reason) {
        int bit = 1 << reason.ordinal();
        if (outbox.wantsDiagnostics() && (reported & bit) == 0) {
            reported |= bit;
            outbox.act(new Action.LinkSuspected(router, peer, reason));
        }
    }

    void clear() {
        if (outbox.wantsDiagnostics() && reported != 0) {
            outbox.act(new Action.SuspicionCleared(router, peer));
        }
        reported = 0;
    }

    void linkWentDown() {
        reported = 0;
    }
}
