package org.starmesh.sim.scenario;

import java.util.OptionalDouble;

/** The shares of tries that get from {@code a} to {@code b} and back. The lower number is {@code a}. */
public record RadioLink(int a, int b, double forward, double reverse, SpeedAndDelay speedAndDelay) {
    /**
     * What a link has of its own, in both directions.
     *
     * @param megabits empty for the radio's speed
     */
    public record SpeedAndDelay(OptionalDouble megabits, long delayMillis) {
        public static final SpeedAndDelay DEFAULT = new SpeedAndDelay(OptionalDouble.empty(), 0);
    }

    public RadioLink(int a, int b, double forward, double reverse) {
        this(a, b, forward, reverse, SpeedAndDelay.DEFAULT);
    }

    public static RadioLink between(int from, int to, double forward, double reverse) {
        return from < to ? new RadioLink(from, to, forward, reverse) : new RadioLink(to, from, reverse, forward);
    }

    /** The same for both directions and any quality. */
    public static int key(int one, int other) {
        return Math.min(one, other) * Scenario.MAX_NODES + Math.max(one, other);
    }

    public int key() {
        return key(a, b);
    }

    public RadioLink withSpeedAndDelay(SpeedAndDelay chosen) {
        return new RadioLink(a, b, forward, reverse, chosen);
    }

    boolean deliversOver(double share) {
        return forward > share && reverse > share;
    }

    RadioLink scaled(double share) {
        return new RadioLink(a, b, share * forward, share * reverse, speedAndDelay);
    }
}
