package org.starmesh.lab.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells a leak from a warm-up, in a quantity that is sampled at even intervals. The first third of the samples is
 * ignored as warm-up. The other two are compared by their medians, so a spike does not count.
 */
public final class Growth {
    private final List<Double> samples = new ArrayList<>();

    public void add(double sample) {
        samples.add(sample);
    }

    /** The medians of the first, second and last third of the samples. */
    public double[] medians() {
        return IntStream.range(0, 3)
                .mapToObj(third -> samples.subList(third * samples.size() / 3, (third + 1) * samples.size() / 3))
                .mapToDouble(part -> Figures.median(
                        part.stream().mapToDouble(Double::doubleValue).toArray()))
                .toArray();
    }

    /** The median of the last third minus that of the second. */
    public double lateRise() {
        double[] medians = medians();
        return medians[2] - medians[1];
    }
}
