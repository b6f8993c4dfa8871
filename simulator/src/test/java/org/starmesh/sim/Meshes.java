package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Counters;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;

/** Small topologies and the questions that the stories ask of them. */
final class Meshes {
    /** Hellos have reached their slowest by then. */
    static final long SETTLE_MILLIS = 120_000;

    private Meshes() {}

    static Network line(int size, long seed) {
        Network network = new Network(size, seed);
        for (int i = 1; i < size; i++) {
            network.link(i - 1, i);
        }
        return network;
    }

    static Network ring(int size, long seed) {
        Network network = line(size, seed);
        network.link(size - 1, 0);
        return network;
    }

    static Network grid(int side, long seed) {
        Network network = new Network(side * side, seed);
        for (int i = 0; i < side * side; i++) {
            if (i % side > 0) {
                network.link(i, i - 1);
            }
            if (i >= side) {
                network.link(i, i - side);
            }
        }
        return network;
    }

    static Prefix[] manyPrefixes(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> new Prefix(Address.ipv4(0xac100000 + (i << 4)), 28))
                .toArray(Prefix[]::new);
    }

    static Network withDrift(Network network, double drift) {
        network.nodes().forEach(node -> node.configure(settings -> settings.withDrift(drift)));
        return network;
    }

    static Network settled(Network network) {
        network.startAll();
        network.runFor(SETTLE_MILLIS);
        assertThat(Audit.fault(network)).isEmpty();
        return network;
    }

    static void awaitRight(Network network, long limitMillis) {
        network.runUntil(() -> Audit.fault(network).isEmpty(), limitMillis);
        assertThat(Audit.fault(network)).isEmpty();
    }

    static NeighborStatus link(Network network, int from, int to) {
        return network.node(from).status().neighbors().stream()
                .filter(link -> link.peer().address().equals(network.node(to).address()))
                .findFirst()
                .orElseThrow();
    }

    /** The index of the next node, or -1. */
    static int nextHop(Network network, int from, int to) {
        Peer peer = network.node(from).nextHop(network.node(to).address());
        return peer == null
                ? -1
                : network.nodes().stream().map(Node::address).toList().indexOf(peer.address());
    }

    static long total(Network network, ToLongFunction<Counters> count) {
        return network.nodes().stream()
                .filter(Node::isRunning)
                .mapToLong(node -> count.applyAsLong(node.status().counters()))
                .sum();
    }

    static long updates(Network network) {
        return total(network, counters -> counters.sent().get(PacketType.UPDATE).packets());
    }

    static long updates(Network network, String rule) {
        return total(network, counters -> counters.updates().get(rule));
    }

    static long linkFailures(Network network) {
        return total(
                network,
                counters -> counters.linkFailures().values().stream()
                        .mapToLong(count -> count)
                        .sum());
    }

    static List<String> warnings(Node node) {
        return node.log().stream()
                .filter(Action.Warning.class::isInstance)
                .map(action -> ((Action.Warning) action).text())
                .toList();
    }

    /** Whole frames, for each node and second. */
    static double controlBytesOver(Network network, long millis) {
        long before = network.air.controlBytes();
        network.runFor(millis);
        return (network.air.controlBytes() - before)
                * 1000.0
                / millis
                / network.nodes().size();
    }
}
