package org.starmesh.sim;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;

/** Nodes joined by cables, each with an interface of its own and a bridge or a tunnel in between. */
final class Cables {
    private static final long QUEUE_MILLIS = 50;
    private static final double MIN_QUEUE_KILOBITS = 36;

    final Network network;

    Cables(int size, long seed) {
        network = new Network(size, seed);
    }

    Cables join(int a, int b, double megabits) {
        return join(a, b, megabits, LinkType.WIRED, 0);
    }

    Cables join(int a, int b, double megabits, LinkType type, long roundTripMillis) {
        tune(a, b, type, LinkTuning.DEFAULT);
        tune(b, a, type, LinkTuning.DEFAULT);
        setChannel(a, b, Channel.PERFECT);
        setRoundTrip(a, b, roundTripMillis);
        setSpeed(a, b, megabits);
        return this;
    }

    void tune(int at, int toward, LinkType type, LinkTuning tuning) {
        network.node(at).addInterface("eth" + toward, type, 1500, true, tuning);
    }

    /** What the Ethernet ports at both ends say of their own speed. */
    Cables withPorts(int a, int b, double megabits) {
        for (int[] end : new int[][] {{a, b}, {b, a}}) {
            MeshInterface on = network.node(end[0]).nic("eth" + end[1]).spec;
            network.node(end[0])
                    .addInterface(new MeshInterface(
                            on.name(),
                            on.type(),
                            on.mtu(),
                            true,
                            on.ipv4(),
                            on.linkLocal(),
                            on.tuning(),
                            OptionalLong.of(Math.round(1e6 * megabits))));
        }
        return this;
    }

    void setChannel(int a, int b, Channel channel) {
        directions(a, b).forEach(reach -> reach.from.tune(reach.to, channel));
    }

    void setSpeed(int a, int b, double megabits) {
        directions(a, b)
                .forEach(reach -> reach.queue = new Bottleneck(
                        Math.round(1e6 * megabits), Math.max(QUEUE_MILLIS, Math.round(MIN_QUEUE_KILOBITS / megabits))));
    }

    void setRoundTrip(int a, int b, long millis) {
        directions(a, b).forEach(reach -> reach.delayMillis = millis / 2);
    }

    private List<Nic.Reach> directions(int a, int b) {
        Nic.Reach there = network.node(a).nic("eth" + b).reach(network.node(b).nic("eth" + a));
        return List.of(there, there.back());
    }

    int cost(int from, int to) {
        return Meshes.link(network, from, to).cost().orElseThrow().value();
    }

    Optional<LinkSpeed> speed(int from, int to) {
        return Meshes.link(network, from, to).speed();
    }

    /** Nodes 0 and 2 are joined directly, and by way of node 1. The speeds are in Mbit/s. */
    static Cables triangle(double direct, double others, long seed) {
        return new Cables(3, seed).join(0, 2, direct).join(0, 1, others).join(1, 2, others);
    }
}
