package org.starmesh.core.link.quality;

/**
 * Tells whether a bulk transfer may be keeping a link's queue full. What a full queue drops is not the link's loss. The
 * queue also drops the probes that would reveal it, so under a transfer it is presumed full until round trips show
 * otherwise.
 */
public final class SaturationDetector {
    /** This many round trips in a row must show no queue, because TCP lets a full queue drain now and then. */
    private static final int SHORT_ROUND_TRIPS = 3;

    private final SuccessRate probes;
    private boolean carriesTransfer;
    private int shortRoundTrips;

    /**
     * Probes sent under a transfer. They count towards the link's quality only if the next round trip shows no queue.
     */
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
