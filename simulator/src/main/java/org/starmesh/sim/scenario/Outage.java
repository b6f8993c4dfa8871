package org.starmesh.sim.scenario;

import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * A node loses power, or the link between two nodes falls silent.
 *
 * @param otherEnd the other end of the link; empty if the node itself fails
 * @param untilMillis may lie past the end of the run
 */
public record Outage(int node, OptionalInt otherEnd, long fromMillis, long untilMillis) {
    /** The end of an outage that never ends. */
    public static final long PERMANENT = Long.MAX_VALUE;

    /** Whether a path, given as its nodes, leads over what fails. */
    public boolean liesOn(List<Integer> path) {
        if (otherEnd.isEmpty()) {
            return path.contains(node);
        }
        int link = RadioLink.key(node, otherEnd.getAsInt());
        return IntStream.range(1, path.size()).anyMatch(i -> RadioLink.key(path.get(i - 1), path.get(i)) == link);
    }
}
