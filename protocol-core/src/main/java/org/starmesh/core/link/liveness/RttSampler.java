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
    private static final long MAX_PAUSE_MILLIS = 600_000;

    /** A young link is probed sooner, since its first samples may have timed a host that was busy starting. */
    private static final long MIN_PAUSE_MILLIS = 15_000;

    private final InterfaceState iface;
    private final BaseRtt baseRtt;
    private final ProbeSchedule schedule;
    private long firstProbeAt = Router.NEVER;

    RttSampler(InterfaceState iface, BaseRtt baseRtt, ProbeSchedule schedule) {
        this.iface = iface;
        this.baseRtt = baseRtt;
        this.schedule = schedule;
    }

    /**
     * Schedules the next measurement. This is also called when a probe is sent, since that probe may never be answered.
     */
    void planNext(long now) {
        firstProbeAt = Math.min(firstProbeAt, now);
        long pause = Math.max(MIN_PAUSE_MILLIS, Math.min(now - firstProbeAt, MAX_PAUSE_MILLIS));
        if (baseRtt.needsSamples()) {
            schedule.measureRttAt(now + MAX_PAUSE_MILLIS);
        } else {
            schedule.measureRttAt(baseRtt.excessMillis() > 0 ? now + pause : Router.NEVER);
        }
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
