package org.starmesh.core.link.quality;

/** Estimates a link's unicast losses from the MAC's counts of frames, retries and failures. */
final class FrameCounts {
    private static final int CONCLUSIVE_FRAMES = 32;

    /**
     * Counts are forgotten after this long without a frame. Bad counts would otherwise keep traffic off the link for
     * ever.
     */
    private static final long STALE_MILLIS = 600_000;

    /**
     * Readings are scaled down to one trial in this time. A busy link would otherwise fill the estimate's whole memory
     * in a moment.
     */
    private static final long MILLIS_PER_TRIAL = 12;

    private static final long MIN_TRIALS_PER_READING = 4;
    private static final long MAX_TRIALS_PER_READING = 64;

    private SuccessRate tries = new SuccessRate();
    private SuccessRate frames = new SuccessRate();
    private long lastFrameAt;
    private double trySuccessCarry;
    private double frameSuccessCarry;

    void add(long sent, long retries, long failed, long now) {
        // A reading in which every frame failed shows an outage, which is for probes to confirm. It does not measure
        // quality.
        if (sent > failed) {
            long max = Math.max(
                    MIN_TRIALS_PER_READING, Math.min(MAX_TRIALS_PER_READING, (now - lastFrameAt) / MILLIS_PER_TRIAL));
            lastFrameAt = now;
            trySuccessCarry = sample(tries, sent - failed, sent + retries, max, trySuccessCarry);
            frameSuccessCarry = sample(frames, sent - failed, sent, max, frameSuccessCarry);
        }
    }

    void forgetIfStale(long now) {
        if (now - lastFrameAt > STALE_MILLIS && frames.trials() > 0) {
            tries = new SuccessRate();
            frames = new SuccessRate();
        }
    }

    boolean isConclusive() {
        return frames.trials() >= CONCLUSIVE_FRAMES;
    }

    LossEstimate losses() {
        return new LossEstimate(1 / tries.steady(), 1 / tries.steady(), frames.steady());
    }

    /** Adds a scaled-down sample, and returns the fraction of a success that rounding left over. */
    private static double sample(SuccessRate rate, long succeeded, long total, long maxTrials, double carry) {
        long trials = Math.min(total, maxTrials);
        double successes = (double) succeeded * trials / total + carry;
        long whole = Math.max(0, Math.min(trials, Math.round(successes)));
        rate.add(whole, trials - whole);
        return successes - whole;
    }
}
