package org.starmesh.sim.scenario;

import java.util.OptionalInt;

/**
 * A node loses power, or the link between two nodes falls silent.
 *
 * @param otherEnd the other end of the link; empty if the node itself fails
 * @param untilMillis may lie past the end of the run
 */
public record Outage(int node, OptionalInt otherEnd, long fromMillis, long untilMillis) {
    /** The end of an outage that never ends. */
    public static final long PERMANENT = Long.MAX_VALUE;
}
