package org.starmesh.sim.measure;

import java.util.Map;

/**
 * Control packets that have been sent.
 *
 * @param datagrams of every kind, the hellos and greetings among them
 * @param bytes of whole Ethernet frames
 */
public record Overhead(long datagrams, long hellos, long greetings, long probes, long bytes) {
    static final Overhead NONE = new Overhead(0, 0, 0, 0, 0);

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
