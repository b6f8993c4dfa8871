package org.starmesh.lab.measure;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A quantity sampled at even times. The first third is its warm-up; the other two are compared by their medians. */
public final class Growth {
    private final List<Double> samples = new ArrayList<>();

    public void add(double sample) {
        samples.add(sample);
    }

    /** Of the first, second and last third. */
    public double[] medians() {
        return IntStream.range(0, 3)
                .mapToObj(third -> samples.subList(third * samples.size() / 3, (third + 1) * samples.size() / 3))
                .mapToDouble(part -> Figures.median(
                        part.stream().mapToDouble(Double::doubleValue).toArray()))
                .toArray();
    }

    public double lateRise() {
        double[] medians = medians();
        return medians[2] - medians[1];
    }
}
