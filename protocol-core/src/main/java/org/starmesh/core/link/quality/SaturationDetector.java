package org.starmesh.core.link.quality;

/**
 * Tells whether a bulk transfer may be keeping a link's queue full. What that queue drops is no loss of the link's. It
 * drops the probes that would show it, too, so it is presumed until round trips show otherwise.
 */
public final class SaturationDetector {
    /** TCP lets the queue run low now and then. */
    private static final int SHORT_ROUND_TRIPS = 3;

    private final SuccessRate probes;
    private boolean carriesTransfer;
    private int shortRoundTrips;

    /** Probes that count once the next round trip has shown no queue. */
    private int answered;

    private int unanswered;

    /** @param probes is given the outcome of each probe that met no queue */
    SaturationDetector(SuccessRate probes) {
        this.probes = probes;
    }

    public void setTransfer(boolean isCarried) {
        if (isCarried != carriesTransfer) {
            carriesTransfer = isCarried;
            addRoundTrip(true);
        }
    }

    void addProbes(int moreAnswered, int moreUnanswered) {
        if (carriesTransfer) {
            answered += moreAnswered;
            unanswered += moreUnanswered;
        } else {
            probes.add(moreAnswered, moreUnanswered);
        }
    }

    public void addRoundTrip(boolean showsQueue) {
        shortRoundTrips = showsQueue ? 0 : Math.min(SHORT_ROUND_TRIPS, shortRoundTrips + 1);
        if (!isSaturated() && !showsQueue) {
            probes.add(answered, unanswered);
        }
        answered = 0;
        unanswered = 0;
    }

    public boolean isSaturated() {
        return carriesTransfer && shortRoundTrips < SHORT_ROUND_TRIPS;
    }
}
