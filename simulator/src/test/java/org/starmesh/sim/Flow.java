package org.starmesh.sim;

import org.starmesh.core.Address;

/** Data packets from one node to one address at a steady rate, and what became of them. */
final class Flow {
    private final Network network;
    private final Node source;
    private final Address destination;
    private final long gapMillis;
    private boolean stopped;
    private long sent;
    private long delivered;
    private long lastArrivalAt;
    private long longestGapMillis;

    Flow(Network network, int from, int to, double packetsPerSecond) {
        this(network, network.node(from), network.node(to).address(), packetsPerSecond);
    }

    Flow(Network network, Node source, Address destination, double packetsPerSecond) {
        this.network = network;
        this.source = source;
        this.destination = destination;
        gapMillis = Math.round(1000 / packetsPerSecond);
        lastArrivalAt = network.now();
        network.clock.after(network.splitRandom().nextLong(gapMillis), this::send);
    }

    void stop() {
        stopped = true;
    }

    double deliveredShare() {
        return (double) delivered / sent;
    }

    /** The longest time without an arrival, the time since the last one included. */
    long longestGapMillis() {
        return Math.max(longestGapMillis, network.now() - lastArrivalAt);
    }

    private void send() {
        if (!stopped) {
            sent++;
            network.data.send(source, destination, _hops -> {
                delivered++;
                longestGapMillis = longestGapMillis();
                lastArrivalAt = network.now();
            });
            network.clock.after(gapMillis, this::send);
        }
    }
}
