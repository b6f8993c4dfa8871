package org.starmesh.core;

import java.util.Optional;
import java.util.OptionalLong;

/**
 * What an operator may set for the links on one interface.
 *
 * @param fixedCost is used in place of the measured cost
 * @param slowestHelloMillis the hello interval while nothing changes
 * @param probeGapMillis the time between the probes that check a suspected link
 * @param bitsPerSecond is used in place of the measured speed
 * @param costFactor multiplies the measured cost, at both ends of each link
 * @param measuresSpeed whether either end of a link may send packet trains to measure its speed
 */
public record LinkTuning(
        Optional<Cost> fixedCost,
        long slowestHelloMillis,
        long probeGapMillis,
        OptionalLong bitsPerSecond,
        double costFactor,
        boolean measuresSpeed) {
    public static final int MOST_COST_FACTOR = 1000;
    public static final long LEAST_HELLO_MILLIS = 250;
    public static final long MOST_HELLO_MILLIS = 600_000;
    public static final long LEAST_PROBE_GAP_MILLIS = 10;
    public static final long MOST_PROBE_GAP_MILLIS = 5000;
    public static final LinkTuning DEFAULT = new LinkTuning(Optional.empty(), 20_000, 50);

    public LinkTuning {
        fixedCost.ifPresent(cost -> check("cost", cost.value(), 1, Cost.LINK_LIMIT.value()));
        check("hello interval in ms", slowestHelloMillis, LEAST_HELLO_MILLIS, MOST_HELLO_MILLIS);
        check("probe interval in ms", probeGapMillis, LEAST_PROBE_GAP_MILLIS, MOST_PROBE_GAP_MILLIS);
        bitsPerSecond.ifPresent(
                bits -> check("speed in bit/s", bits, LinkSpeed.MIN_BITS_PER_SECOND, LinkSpeed.MAX_BITS_PER_SECOND));
        if (!(costFactor >= 1 && costFactor <= MOST_COST_FACTOR)) {
            throw new IllegalArgumentException(
                    "the cost factor must be from 1 to " + MOST_COST_FACTOR + ", not " + costFactor);
        }
    }

    /** For links whose speed is measured, with a cost factor of 1. */
    public LinkTuning(Optional<Cost> fixedCost, long slowestHelloMillis, long probeGapMillis) {
        this(fixedCost, slowestHelloMillis, probeGapMillis, OptionalLong.empty(), 1, true);
    }

    public LinkTuning withFixedCost(Cost cost) {
        return new LinkTuning(
                Optional.of(cost), slowestHelloMillis, probeGapMillis, bitsPerSecond, costFactor, measuresSpeed);
    }

    private static void check(String what, long value, long min, long max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(
                    "the " + what + " must be from " + min + " to " + max + ", not " + value);
        }
    }
}
