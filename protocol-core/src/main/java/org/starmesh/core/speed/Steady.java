package org.starmesh.core.speed;

/** Holds a positive estimate still while its movement could be noise. */
public final class Steady {
    private static final double STEP = 1.25;

    private double value;

    public double follow(double estimate) {
        if (differ(estimate, value)) {
            value = estimate;
        }
        return value;
    }

    /** Zero before the first estimate. */
    public double value() {
        return value;
    }

    static boolean differ(double one, double other) {
        return one > other * STEP || one * STEP < other;
    }
}
