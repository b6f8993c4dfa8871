package org.starmesh.core;

/** The cost of a link or a path. A perfect radio link of unknown speed costs {@link #RADIO_HOP}. */
public record Cost(int value) {
    public static final Cost RADIO_HOP = new Cost(16);

    /** A perfect link of this speed costs 1, and one of half that speed 2. */
    public static final long UNIT_BITS_PER_SECOND = 256_000_000;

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
