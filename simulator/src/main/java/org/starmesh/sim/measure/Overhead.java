package org.starmesh.sim.measure;

import java.util.Map;

/**
 * Counts of the control traffic that has been sent.
 *
 * @param datagrams all control datagrams, including the hellos and greetings
 * @param greetings the datagrams that only shake hands or report a link's quality
 * @param probes liveness probes and their answers
 * @param bytes of all these, and of delay probes, as whole Ethernet frames
 */
public record Overhead(long datagrams, long hellos, long greetings, long probes, long bytes) {
    static final Overhead NONE = new Overhead(0, 0, 0, 0, 0);

    /** The datagrams that are neither hellos nor greetings. */
    public long updates() {
        return datagrams - hellos - greetings;
    }

    Overhead plus(Overhead more) {
        return plus(1, more);
    }

    public Overhead minus(Overhead earlier) {
        return plus(-1, earlier);
    }

    private Overhead plus(int sign, Overhead other) {
        return new Overhead(
                datagrams + sign * other.datagrams,
                hellos + sign * other.hellos,
                greetings + sign * other.greetings,
                probes + sign * other.probes,
                bytes + sign * other.bytes);
    }

    public void addStatistics(Map<Statistic, Double> statistics, double nodeSeconds) {
        statistics.put(Statistic.UPDATES, (double) updates());
        statistics.put(Statistic.HELLOS, (double) hellos);
        statistics.put(Statistic.GREETINGS, (double) greetings);
        statistics.put(Statistic.PROBES, (double) probes);
        statistics.put(Statistic.CONTROL_PACKETS, (double) (datagrams + probes));
        statistics.put(Statistic.CONTROL_BYTES, (double) bytes);
        statistics.put(Statistic.CONTROL_BYTES_PER_NODE_S, bytes / nodeSeconds);
    }
}
