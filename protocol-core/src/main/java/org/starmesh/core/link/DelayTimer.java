package org.starmesh.core.link;

import org.starmesh.core.Router;
import org.starmesh.core.speed.Delay;

/** Takes one link's round trips into its delay, and asks for the probes that a long link needs. */
final class DelayTimer {
    /** Traffic avoids a long link, so only probes can show that it has become shorter. */
    private static final long RETIMING_MILLIS = 600_000;

    private final Port port;
    private final Delay delay;
    private final AuditSchedule audits;

    DelayTimer(Port port, Delay delay, AuditSchedule audits) {
        this.port = port;
        this.delay = delay;
        this.audits = audits;
    }

    /** For when a probe goes, since it may bring no round trip. */
    void planNext(long now) {
        audits.timeAt(delay.isInDoubt() || delay.excessMillis() > 0 ? now + RETIMING_MILLIS : Router.NEVER);
    }

    void timed(long millis, long now) {
        boolean mayHaveQueued = port.load().isNear(now) || now < port.backlog().until();
        // A long tunnel must be charged even if it is loaded from the start. On a radio the delay would be the load's.
        if (mayHaveQueued && (port.isRadio() || !delay.isInDoubt())) {
            delay.bound(millis);
        } else {
            delay.add(millis);
        }
        planNext(now);
        if (delay.isInDoubt() && !port.load().isNear(now)) {
            audits.timeAt(port.takeTimingTurn(now));
        }
    }
}
