package org.starmesh.core;

import java.util.Optional;

/**
 * What an operator may set for the links on one interface.
 *
 * @param fixedCost in place of the measured cost
 * @param slowestHelloMillis the hello interval while nothing changes
 * @param probeGapMillis the time between the probes that settle a suspicion
 */
public record LinkTuning(Optional<Cost> fixedCost, long slowestHelloMillis, long probeGapMillis) {
    public static final long LEAST_HELLO_MILLIS = 250;
    public static final long MOST_HELLO_MILLIS = 600_000;
    public static final long LEAST_PROBE_GAP_MILLIS = 10;
    public static final long MOST_PROBE_GAP_MILLIS = 5000;
    public static final LinkTuning DEFAULT = new LinkTuning(Optional.empty(), 20_000, 50);

    public LinkTuning {
        fixedCost.ifPresent(cost -> check("cost", cost.value(), 1, Cost.LINK_LIMIT.value()));
        check("hello interval in ms", slowestHelloMillis, LEAST_HELLO_MILLIS, MOST_HELLO_MILLIS);
        check("probe interval in ms", probeGapMillis, LEAST_PROBE_GAP_MILLIS, MOST_PROBE_GAP_MILLIS);
    }

    public LinkTuning withFixedCost(Cost cost) {
        return new LinkTuning(Optional.of(cost), slowestHelloMillis, probeGapMillis);
    }

    private static void check(String what, long value, long least, long most) {
        if (value < least || value > most) {
            throw new IllegalArgumentException(
                    "the " + what + " must be from " + least + " to " + most + ", not " + value);
        }
    }
}
