package org.starmesh.core.link.liveness;

import org.starmesh.core.Router;
import org.starmesh.core.link.iface.InterfaceState;
import org.starmesh.core.speed.BaseRtt;

/**
 * Feeds one link's round trips into its {@link BaseRtt}, and schedules the probes that a link with a long delay needs.
 */
final class RttSampler {
    /**
     * Traffic avoids a link with a long delay, so it is probed this often while idle, to notice if the delay has
     * fallen.
     */
    private static final long RESAMPLE_MILLIS = 600_000;

    private final InterfaceState iface;
    private final BaseRtt baseRtt;
    private final ProbeSchedule schedule;

    RttSampler(InterfaceState iface, BaseRtt baseRtt, ProbeSchedule schedule) {
        this.iface = iface;
        this.baseRtt = baseRtt;
        this.schedule = schedule;
    }

    /**
     * Schedules the next measurement. This is also called when a probe is sent, since that probe may never be answered.
     */
    void planNext(long now) {
        schedule.measureRttAt(
                baseRtt.needsSamples() || baseRtt.excessMillis() > 0 ? now + RESAMPLE_MILLIS : Router.NEVER);
    }

    void addSample(long millis, long now) {
        boolean mayHaveQueued =
                iface.load().isLoaded(now) || now < iface.backlog().until();
        // A sample that may have queued is only an upper bound. A tunnel's first samples count all the same, or a long
        // tunnel that is loaded from the start would never be charged for its delay.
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
