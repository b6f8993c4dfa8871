package org.starmesh.core.link.liveness;

import org.starmesh.core.Router;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.speed.BaseRtt;

/** Takes one link's round trips into its delay, and asks for the probes that a long link needs. */
final class RttSampler {
    /** Traffic avoids a long link, so only probes can show that it has become shorter. */
    private static final long RESAMPLE_MILLIS = 600_000;

    private final InterfaceState iface;
    private final BaseRtt baseRtt;
    private final ProbeSchedule schedule;

    RttSampler(InterfaceState iface, BaseRtt baseRtt, ProbeSchedule schedule) {
        this.iface = iface;
        this.baseRtt = baseRtt;
        this.schedule = schedule;
    }

    /** For when a probe goes, since it may bring no round trip. */
    void planNext(long now) {
        schedule.measureRttAt(
                baseRtt.needsSamples() || baseRtt.excessMillis() > 0 ? now + RESAMPLE_MILLIS : Router.NEVER);
    }

    void addSample(long millis, long now) {
        boolean mayHaveQueued =
                iface.load().isLoaded(now) || now < iface.backlog().until();
        // A long tunnel must be charged even if it is loaded from the start. On a radio the delay would be the load's.
        if (mayHaveQueued && (iface.isRadio() || !baseRtt.needsSamples())) {
            baseRtt.addUpperBound(millis);
        } else {
            baseRtt.add(millis);
        }
        planNext(now);
        if (baseRtt.needsSamples() && !iface.load().isLoaded(now)) {
            schedule.measureRttAt(iface.takeRttProbeTurn(now));
        }
    }
}
