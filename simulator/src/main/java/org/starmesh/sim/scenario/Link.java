package org.starmesh.sim.scenario;

import java.util.OptionalDouble;

/** The shares of tries that get from {@code a} to {@code b} and back. The lower number is {@code a}. */
public record Link(int a, int b, double forward, double reverse, Pace pace) {
    /**
     * What a link has of its own, in both directions.
     *
     * @param megabits empty for the radio's speed
     */
    public record Pace(OptionalDouble megabits, long delayMillis) {
        public static final Pace USUAL = new Pace(OptionalDouble.empty(), 0);
    }

    public Link(int a, int b, double forward, double reverse) {
        this(a, b, forward, reverse, Pace.USUAL);
    }

    public static Link between(int from, int to, double forward, double reverse) {
        return from < to ? new Link(from, to, forward, reverse) : new Link(to, from, reverse, forward);
    }

    /** The same for both directions and any quality. */
    public static int key(int one, int other) {
        return Math.min(one, other) * Scenario.MAX_NODES + Math.max(one, other);
    }

    public int key() {
        return key(a, b);
    }

    public Link paced(Pace chosen) {
        return new Link(a, b, forward, reverse, chosen);
    }

    boolean deliversOver(double share) {
        return forward > share && reverse > share;
    }

    Link scaled(double share) {
        return new Link(a, b, share * forward, share * reverse, pace);
    }
}
