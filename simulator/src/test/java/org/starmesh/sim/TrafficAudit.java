package org.starmesh.sim;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.starmesh.core.Address;

/** Judges an on-demand mode by what it does to packets, since it keeps no routes to look at without them. */
final class TrafficAudit {
    private static final int PAIRS = 4;
    private static final long GAP_MILLIS = 250;
    private static final long ROUND_MILLIS = 10_000;

    /** At 50% loss, one packet in 512 crosses nine hops. */
    private static final long DELIVERY_LIMIT_MILLIS = 1_800_000;

    private static final long LOSSLESS_LIMIT_MILLIS = 60_000;

    private record Pair(Node source, Address destination) {}

    private TrafficAudit() {}

    /** Some pairs keep sending. Each that is connected must come to be delivered, no other may be, and then no packet may loop. */
    static Optional<String> fault(Network network, List<Address> destinations, boolean lossy, RandomGenerator random) {
        List<Node> running = network.nodes().stream().filter(Node::isRunning).toList();
        Set<Pair> awaited = new LinkedHashSet<>();
        Set<Pair> pairs = new LinkedHashSet<>();
        for (int i = 0; i < PAIRS && !running.isEmpty(); i++) {
            Pair pair = new Pair(
                    running.get(random.nextInt(running.size())), destinations.get(random.nextInt(destinations.size())));
            pairs.add(pair);
            if (Audit.connectedTo(pair.source(), network).stream()
                    .anyMatch(node -> node.delivers(pair.destination()))) {
                awaited.add(pair);
            }
        }
        long limit = network.now() + (lossy ? DELIVERY_LIMIT_MILLIS : LOSSLESS_LIMIT_MILLIS);
        long looped;
        do {
            looped = network.data.loopedPackets();
            for (long end = network.now() + ROUND_MILLIS; network.now() < end; network.runFor(GAP_MILLIS)) {
                pairs.forEach(
                        pair -> network.data.send(pair.source(), pair.destination(), hops -> awaited.remove(pair)));
            }
        } while ((!awaited.isEmpty() || network.data.loopedPackets() > looped) && network.now() < limit);
        if (!awaited.isEmpty()) {
            return Optional.of("never delivered: " + awaited);
        }
        return network.data.loopedPackets() > looped ? Optional.of("packets keep looping: " + pairs) : Optional.empty();
    }

    /** Long after the last packet, no route may be left. */
    static Optional<String> leftover(Network network) {
        return network.nodes().stream()
                .filter(node -> node.isRunning()
                        && !(node.table().isEmpty() && node.router().routes().isEmpty()))
                .map(node -> node + " still has " + node.table().keySet() + " and "
                        + node.router().routes())
                .findFirst();
    }
}
