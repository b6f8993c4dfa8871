package org.starmesh.sim;

import java.util.Map;
import java.util.Objects;
import org.starmesh.core.Counters;
import org.starmesh.core.PacketType;

/**
 * Control packets that have been sent.
 *
 * @param datagrams of every kind, the hellos and greetings among them
 * @param bytes of whole Ethernet frames
 */
record Overhead(long datagrams, long hellos, long greetings, long probes, long bytes) {
    static final Overhead NONE = new Overhead(0, 0, 0, 0, 0);

    /** What the node's present router has counted. */
    static Overhead of(Node node) {
        if (!node.isRunning()) {
            return NONE;
        }
        Map<PacketType, Counters.Traffic> sent = node.status().counters().sent();
        long all = sent.values().stream().mapToLong(Counters.Traffic::packets).sum();
        return new Overhead(
                all, Objects.requireNonNull(sent.get(PacketType.HELLO)).packets(), 0, 0, 0);
    }

    /** With the routers that are running. */
    static Overhead of(Network network) {
        Air air = network.air;
        Overhead inTheAir = new Overhead(0, 0, air.greetingFrames(), air.probeFrames(), air.controlBytes());
        return network.nodes().stream().map(Overhead::of).reduce(inTheAir, Overhead::plus);
    }

    long updates() {
        return datagrams - hellos - greetings;
    }

    Overhead plus(Overhead more) {
        return plus(1, more);
    }

    Overhead minus(Overhead earlier) {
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

    void addFigures(Map<Metric, Double> figures, double nodeSeconds) {
        figures.put(Metric.UPDATES, (double) updates());
        figures.put(Metric.HELLOS, (double) hellos);
        figures.put(Metric.GREETINGS, (double) greetings);
        figures.put(Metric.PROBES, (double) probes);
        figures.put(Metric.CONTROL_PACKETS, (double) (datagrams + probes));
        figures.put(Metric.CONTROL_BYTES, (double) bytes);
        figures.put(Metric.CONTROL_BYTES_PER_NODE_S, bytes / nodeSeconds);
    }
}
