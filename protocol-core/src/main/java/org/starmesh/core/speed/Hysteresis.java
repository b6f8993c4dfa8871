package org.starmesh.core.speed;

/** Holds a positive estimate still while its movement could be noise. */
public final class Hysteresis {
    private static final double STEP = 1.25;

    private final double step;
    private double value;

    public Hysteresis() {
        this(STEP);
    }

    /** @param step the factor by which the estimate must move before it is followed */
    Hysteresis(double step) {
        this.step = step;
    }

    public double follow(double estimate) {
        if (estimate > value * step || estimate * step < value) {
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
