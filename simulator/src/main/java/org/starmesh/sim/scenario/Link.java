package org.starmesh.sim.scenario;

/** The shares of tries that get from {@code a} to {@code b} and back. The lower number is {@code a}. */
public record Link(int a, int b, double forward, double reverse) {
    public static Link between(int from, int to, double forward, double reverse) {
        return from < to ? new Link(from, to, forward, reverse) : new Link(to, from, reverse, forward);
    }

    /** The same for both directions and any quality. */
    public static int key(int one, int other) {
        return Math.min(one, other) * Scenario.MOST_NODES + Math.max(one, other);
    }

    public int key() {
        return key(a, b);
    }

    boolean isTwoWay() {
        return forward > 0 && reverse > 0;
    }

    Link scaled(double share) {
        return new Link(a, b, share * forward, share * reverse);
    }
}
