package org.starmesh.sim;

import java.util.Map;
import java.util.Objects;
import org.starmesh.core.Counters;
import org.starmesh.core.PacketType;

/**
 * Control packets that have been sent.
 *
 * @param linkPackets link sensing's unicasts: handshakes, and reports of quality and loss
 * @param bytes of whole Ethernet frames
 */
record Overhead(long updates, long hellos, long linkPackets, long probes, long bytes) {
    static final Overhead NONE = new Overhead(0, 0, 0, 0, 0);

    /** What the node's present router has counted. */
    static Overhead of(Node node) {
        if (!node.isRunning()) {
            return NONE;
        }
        Map<PacketType, Counters.Traffic> sent = node.status().counters().sent();
        long all = sent.values().stream().mapToLong(Counters.Traffic::packets).sum();
        long hellos = Objects.requireNonNull(sent.get(PacketType.HELLO)).packets();
        long link = Objects.requireNonNull(sent.get(PacketType.LINK)).packets();
        return new Overhead(all - hellos - link, hellos, link, 0, 0);
    }

    /** With the routers that are running. They count delay probes as link packets, but no liveness depends on those. */
    static Overhead of(Network network) {
        Air air = network.air;
        Overhead inTheAir =
                new Overhead(air.controlAsData(), 0, -air.controlAsData(), air.probeFrames(), air.controlBytes());
        return network.nodes().stream().map(Overhead::of).reduce(inTheAir, Overhead::plus);
    }

    Overhead plus(Overhead more) {
        return plus(1, more);
    }

    Overhead minus(Overhead earlier) {
        return plus(-1, earlier);
    }

    private Overhead plus(int sign, Overhead other) {
        return new Overhead(
                updates + sign * other.updates,
                hellos + sign * other.hellos,
                linkPackets + sign * other.linkPackets,
                probes + sign * other.probes,
                bytes + sign * other.bytes);
    }

    void addFigures(Map<Metric, Double> figures, double nodeSeconds) {
        figures.put(Metric.UPDATES, (double) updates);
        figures.put(Metric.HELLOS, (double) hellos);
        figures.put(Metric.LINK_PACKETS, (double) linkPackets);
        figures.put(Metric.PROBES, (double) probes);
        figures.put(Metric.CONTROL_PACKETS, (double) (updates + hellos + linkPackets + probes));
        figures.put(Metric.CONTROL_BYTES, (double) bytes);
        figures.put(Metric.CONTROL_BYTES_PER_NODE_S, bytes / nodeSeconds);
    }
}
