package org.starmesh.sim.command.report;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.starmesh.sim.command.input.Numbers;

/**
 * A mean over seeds. Either part is NaN if too few seeds had a value.
 *
 * @param margin half of the 95% confidence interval, by Student's t
 */
record Estimate(double mean, double margin) {
    private static final double Z = 1.959964;
    /**
     * The 97.5% quantiles of Student's t, from 1 degree of freedom on. Beyond these, the series in {@link #quantile} is
     * right to four digits.
     */
    private static final double[] FIRST_QUANTILES = {12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646};

    static Estimate of(DoubleStream samples) {
        double[] values = samples.filter(Double::isFinite).toArray();
        double mean = Arrays.stream(values).average().orElse(Double.NaN);
        if (values.length < 2) {
            return new Estimate(mean, Double.NaN);
        }
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return new Estimate(
                mean, quantile(values.length - 1) * Math.sqrt(squares / (values.length - 1) / values.length));
    }

    /** The 97.5% quantile of Student's t, by the Cornish-Fisher expansion. */
    private static double quantile(int freedom) {
        if (freedom <= FIRST_QUANTILES.length) {
            return FIRST_QUANTILES[freedom - 1];
        }
        double zz = Z * Z;
        double first = (zz + 1) / 4;
        double second = ((5 * zz + 16) * zz + 3) / 96;
        double third = (((3 * zz + 19) * zz + 17) * zz - 15) / 384;
        return Z * (1 + (first + (second + third / freedom) / freedom) / freedom);
    }

    String format(int decimals) {
        if (Double.isNaN(mean)) {
            return "-";
        }
        return Numbers.rounded(mean, decimals) + (Double.isNaN(margin) ? "" : " ±" + Numbers.rounded(margin, decimals));
    }
}
