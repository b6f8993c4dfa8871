package org.starmesh.sim.radio;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Chooses one link's rate as Minstrel does: by the throughput that each has achieved, with a sample now and then. */
final class RateControl {
    private static final int FULL_FRAME_BYTES = 1200;
    private static final int OVERHEAD_MICROS = 250;
    private static final double SAMPLED_SHARE = 0.1;
    private static final double EWMA_WEIGHT = 0.9;
    private static final int TRIES_PER_RATE = 2;

    /** By rate: the moving average of the share of tries that were acknowledged. */
    private final double[] success = new double[WifiRate.ALL.size()];

    private final RandomGenerator random;
    private int best;

    RateControl(RandomGenerator random) {
        this.random = random;
        Arrays.fill(success, 0, success.length / 2, 0.5);
    }

    /** Returns an index into {@link WifiRate#ALL}. Retries fall back to slower rates. */
    int choose(int retries, double maxMegabits) {
        int fastest = 0;
        best = 0;
        for (int rate = 1; rate < success.length && WifiRate.ALL.get(rate).megabits() <= maxMegabits; rate++) {
            fastest = rate;
            best = throughput(rate) > throughput(best) ? rate : best;
        }
        return retries == 0 && best < fastest && random.nextDouble() < SAMPLED_SHARE
                ? random.nextInt(best + 1, fastest + 1)
                : Math.max(0, best - retries / TRIES_PER_RATE);
    }

    /** The rate that had the best throughput at the last call of {@link #choose}. */
    int best() {
        return best;
    }

    void tried(int rate, boolean acknowledged) {
        success[rate] = EWMA_WEIGHT * success[rate] + (acknowledged ? 1 - EWMA_WEIGHT : 0);
    }

    private double throughput(int rate) {
        return success[rate] / (WifiRate.ALL.get(rate).microsFor(FULL_FRAME_BYTES) + OVERHEAD_MICROS);
    }
}
