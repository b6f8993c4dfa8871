package org.starmesh.sim.scenario;

import java.util.random.RandomGenerator;

/**
 * Signal strength under Nakagami fading with m = 5, drawn afresh for each frame. A strength is a multiple of the weakest
 * signal that a radio detects, which is -92 dBm.
 */
public final class Fading {
    private static final int M = 5;
    private static final double MIN_DBM = -92;

    /** The mean strength at the radio's range, where one broadcast in 150 still arrives. */
    private static final double MEAN_AT_RANGE = 0.406;

    private static final double MAX_STRENGTH = 1e4;

    private Fading() {}

    /** The share of frames that are detected at this share of the range. Power falls with the cube of the distance. */
    public static double deliveryAt(double shareOfRange) {
        return delivery(MEAN_AT_RANGE / (shareOfRange * shareOfRange * shareOfRange));
    }

    /** The mean strength of a link on which this share of undisturbed frames is detected. */
    public static double meanFor(double delivery) {
        double low = 0.01;
        double high = MAX_STRENGTH;
        for (int step = 0; step < 24; step++) {
            double middle = Math.sqrt(low * high);
            if (delivery(middle) < delivery) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }

    public static double dbm(double strength) {
        return MIN_DBM + 10 * StrictMath.log10(strength);
    }

    /** Draws one frame's strength, as a multiple of the mean. */
    public static double draw(RandomGenerator random) {
        double product = 1;
        for (int i = 0; i < M; i++) {
            product *= 1 - random.nextDouble();
        }
        return -StrictMath.log(product) / M;
    }

    /** The chance that a strength is at least 1: the upper tail of a gamma distribution. */
    private static double delivery(double mean) {
        double x = M / Math.min(MAX_STRENGTH, mean);
        double term = 1;
        double sum = 1;
        for (int i = 1; i < M; i++) {
            term *= x / i;
            sum += term;
        }
        return Math.min(1, sum * StrictMath.exp(-x));
    }
}
