package org.starmesh.core;

/** The cost of a link or a path. A perfect radio link costs {@link #RADIO_HOP}. */
public record Cost(int value) {
    public static final Cost RADIO_HOP = new Cost(16);

    /** The most that one link may cost. */
    public static final Cost LINK_LIMIT = new Cost(16_383);

    public Cost {
        if (value < 0) {
            throw new IllegalArgumentException("a cost cannot be negative: " + value);
        }
    }

    @Override
    public String toString() {
        return Integer.toString(value);
    }
}
