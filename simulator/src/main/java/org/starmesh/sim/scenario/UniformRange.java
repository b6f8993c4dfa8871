package org.starmesh.sim.scenario;

import java.util.random.RandomGenerator;

/** A range from which each value is drawn uniformly. */
public record UniformRange(double min, double max) {
    public static UniformRange exactly(double value) {
        return new UniformRange(value, value);
    }

    double draw(RandomGenerator random) {
        return min == max ? min : min + (max - min) * random.nextDouble();
    }
}
