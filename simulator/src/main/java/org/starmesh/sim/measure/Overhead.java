package org.starmesh.sim.measure;

import java.util.Map;
import java.util.Objects;
import org.starmesh.core.Counters;
import org.starmesh.core.PacketType;
import org.starmesh.sim.network.MacLayer;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.network.SimulatedNode;

/**
 * Control packets that have been sent.
 *
 * @param datagrams of every kind, the hellos and greetings among them
 * @param bytes of whole Ethernet frames
 */
public record Overhead(long datagrams, long hellos, long greetings, long probes, long bytes) {
    public static final Overhead NONE = new Overhead(0, 0, 0, 0, 0);

    /** What the node's present router has counted. */
    public static Overhead of(SimulatedNode node) {
        if (!node.isRunning()) {
            return NONE;
        }
        Map<PacketType, Counters.Traffic> sent = node.status().counters().sent();
        long all = sent.values().stream().mapToLong(Counters.Traffic::packets).sum();
        return new Overhead(
                all, Objects.requireNonNull(sent.get(PacketType.HELLO)).packets(), 0, 0, 0);
    }

    /** With the routers that are running. */
    public static Overhead of(SimulatedNetwork network) {
        MacLayer air = network.air;
        Overhead inTheAir = new Overhead(0, 0, air.greetingFrames(), air.probeFrames(), air.controlBytes());
        return network.nodes().stream().map(Overhead::of).reduce(inTheAir, Overhead::plus);
    }

    public long updates() {
        return datagrams - hellos - greetings;
    }

    public Overhead plus(Overhead more) {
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

    public void addFigures(Map<Statistic, Double> figures, double nodeSeconds) {
        figures.put(Statistic.UPDATES, (double) updates());
        figures.put(Statistic.HELLOS, (double) hellos);
        figures.put(Statistic.GREETINGS, (double) greetings);
        figures.put(Statistic.PROBES, (double) probes);
        figures.put(Statistic.CONTROL_PACKETS, (double) (datagrams + probes));
        figures.put(Statistic.CONTROL_BYTES, (double) bytes);
        figures.put(Statistic.CONTROL_BYTES_PER_NODE_S, bytes / nodeSeconds);
    }
}
