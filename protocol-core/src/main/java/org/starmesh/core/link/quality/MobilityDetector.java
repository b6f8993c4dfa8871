package org.starmesh.core.link.quality;

/**
 * Tells whether the nodes on one interface are moving. One link gives too few hellos to tell change from chance in
 * time, so all links feed one sequential test. The evidence is a log-likelihood ratio, in nats: how much better the
 * recent delivery predicts each hello than the long-term delivery does. A changing signal adds to it.
 */
public final class MobilityDetector {
    private static final double MOVING_NATS = 10;
    private static final double MAX_NATS = 20;

    /**
     * Subtracted at each hello that we send, so that the evidence also fades where links are perfect or nobody is
     * heard.
     */
    private static final double FADING_NATS = 0.1;

    private static final double SIGNAL_NATS = 4;
    private static final double MIN_CHANCE = 0.03;

    private double evidence;
    private boolean isMoving;
    private boolean hasChanged;

    void add(boolean arrived, double recent, double longTerm) {
        double gain = Math.log(chanceOf(arrived, (recent + longTerm) / 2) / chanceOf(arrived, longTerm));
        weigh(gain);
    }

    public void signalMoved() {
        weigh(SIGNAL_NATS);
    }

    public void fade() {
        weigh(-FADING_NATS);
    }

    private void weigh(double nats) {
        evidence = Math.max(0, Math.min(MAX_NATS, evidence + nats));
        boolean wasMoving = isMoving;
        isMoving = evidence > (isMoving ? 0 : MOVING_NATS);
        hasChanged |= isMoving != wasMoving;
    }

    /** Discards the evidence, because load and not movement explains the losses. */
    public void reset() {
        weigh(-MAX_NATS);
    }

    /** Returns whether the verdict has changed since the last call. The cost of every link depends on it. */
    public boolean takeChange() {
        boolean changed = hasChanged;
        hasChanged = false;
        return changed;
    }

    public boolean isMoving() {
        return isMoving;
    }

    private static double chanceOf(boolean arrived, double delivery) {
        return Math.max(MIN_CHANCE, Math.min(1 - MIN_CHANCE, arrived ? delivery : 1 - delivery));
    }
}
