package org.starmesh.sim.scenario;

import java.util.OptionalDouble;

/**
 * A link between two nodes, of which {@code a} has the lower number.
 *
 * @param forward the share of tries that get from {@code a} to {@code b}
 * @param reverse the share that get from {@code b} to {@code a}
 * @param isWired whether it is really a cable or a tunnel
 */
public record RadioLink(int a, int b, double forward, double reverse, SpeedAndDelay speedAndDelay, boolean isWired) {
    /**
     * A link's own speed and extra delay, which hold for both directions.
     *
     * @param megabits in Mbit/s; empty if the link has the radio's speed
     */
    public record SpeedAndDelay(OptionalDouble megabits, long delayMillis) {
        public static final SpeedAndDelay DEFAULT = new SpeedAndDelay(OptionalDouble.empty(), 0);
    }

    public RadioLink(int a, int b, double forward, double reverse) {
        this(a, b, forward, reverse, SpeedAndDelay.DEFAULT, false);
    }

    public static RadioLink between(int from, int to, double forward, double reverse) {
        return from < to ? new RadioLink(from, to, forward, reverse) : new RadioLink(to, from, reverse, forward);
    }

    /** A number that identifies a pair of nodes, whichever is given first. */
    public static int key(int one, int other) {
        return Math.min(one, other) * Scenario.MAX_NODES + Math.max(one, other);
    }

    public int key() {
        return key(a, b);
    }

    public RadioLink withSpeedAndDelay(SpeedAndDelay chosen) {
        return new RadioLink(a, b, forward, reverse, chosen, isWired);
    }

    public RadioLink wired(boolean chosen) {
        return new RadioLink(a, b, forward, reverse, speedAndDelay, chosen);
    }

    boolean deliversOver(double share) {
        return forward > share && reverse > share;
    }

    RadioLink scaled(double share) {
        return new RadioLink(a, b, share * forward, share * reverse, speedAndDelay, isWired);
    }
}
