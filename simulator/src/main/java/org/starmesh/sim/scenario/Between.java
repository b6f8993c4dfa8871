package org.starmesh.sim.scenario;

import java.util.random.RandomGenerator;

/** A value that is drawn anew each time, evenly between two ends. */
public record Between(double least, double most) {
    public static Between exactly(double value) {
        return new Between(value, value);
    }

    double draw(RandomGenerator random) {
        return least == most ? least : least + (most - least) * random.nextDouble();
    }
}
