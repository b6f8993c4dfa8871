package org.starmesh.sim.measure;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.random.RandomGenerator;
import org.starmesh.core.Address;
import org.starmesh.sim.network.DataPacket;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.ConnectivityGraph;
import org.starmesh.sim.scenario.Flow;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Timeline;

/** Sends the packets of one flow, and notes what becomes of each. */
final class FlowSender {
    /**
     * Is told of each packet that arrives. {@code fewestHops} is the length of the shortest path when the packet was
     * sent, or {@link ConnectivityGraph#NO_PATH}.
     */
    interface Arrivals {
        void add(long delayMicros, int hops, int fewestHops);
    }

    /** Multipath spreads a flow's packets, so one packet does not show all the paths in use. */
    private static final int RECENT_PACKETS = 8;

    private final Flow flow;
    private final Address destination;
    private final Deque<DataPacket> recent = new ArrayDeque<>(RECENT_PACKETS + 1);
    private final SimulatedNetwork network;
    private final Timeline timeline;
    private final Arrivals arrivals;
    private final long zeroMicros;
    /** When the first packet is sent, counted from time 0. A random phase keeps the flows from all sending at once. */
    private final long firstMicros;

    /** By packet: whether there was a path when it was sent. */
    private final BitSet reachable = new BitSet(0);

    private final BitSet delivered = new BitSet(0);
    private int sent;

    /** Schedules the flow's packets. The clock's present time becomes the scenario's time 0. */
    FlowSender(
            Flow flow,
            Address destination,
            SimulatedNetwork network,
            Timeline timeline,
            RandomGenerator random,
            Arrivals arrivals) {
        this.flow = flow;
        this.destination = destination;
        this.network = network;
        this.timeline = timeline;
        this.arrivals = arrivals;
        zeroMicros = network.clock.micros();
        firstMicros = 1000 * flow.startMillis() + (long) (random.nextDouble() * 1e6 / flow.rate());
        planNext();
    }

    private long microsOf(int packet) {
        return firstMicros + (long) (packet * 1e6 / flow.rate());
    }

    private void planNext() {
        if (microsOf(sent) < 1000 * flow.endMillis()) {
            network.clock.atMicros(zeroMicros + microsOf(sent), this::send);
        }
    }

    private void send() {
        int packet = sent++;
        int fewestHops = timeline.fewestHops(flow);
        reachable.set(packet, fewestHops != ConnectivityGraph.NO_PATH);
        if (!timeline.isOff(flow.from())) {
            DataPacket data = network.data.newPacket(
                    network.node(flow.from()), destination, DataPacket.HEADER_BYTES + flow.bytes(), hops -> {
                        delivered.set(packet);
                        arrivals.add(network.clock.micros() - zeroMicros - microsOf(packet), hops, fewestHops);
                    });
            recent.add(data);
            if (recent.size() > RECENT_PACKETS) {
                recent.remove();
            }
            network.data.send(data);
        }
        planNext();
    }

    /** Whether the flow was using what has just failed, and still has a path. */
    boolean mustGoRound(Outage outage) {
        return outage.fromMillis() < flow.endMillis()
                && recent.stream().anyMatch(packet -> outage.liesOn(packet.path()))
                && timeline.fewestHops(flow) != ConnectivityGraph.NO_PATH;
    }

    RunResult.Pair totals() {
        return new RunResult.Pair(flow.from(), flow.to(), sent, reachable.cardinality(), delivered.cardinality());
    }

    void countByPeriod(long periodMillis, long[] sentIn, long[] deliveredIn) {
        for (int packet = 0; packet < sent; packet++) {
            int period = (int) (microsOf(packet) / 1000 / periodMillis);
            sentIn[period]++;
            deliveredIn[period] += delivered.get(packet) ? 1 : 0;
        }
    }

    /**
     * The longest gap among the packets from one time on that begins before the other, or with the first of them. A gap
     * is a run of packets that had a path but were lost. The last packet before the time counts, since it may still have
     * been on its way.
     */
    double longestOutageSeconds(long fromMillis, long untilMillis) {
        int longest = 0;
        int earliest = (int) Math.max(0, Math.min(sent, (1000 * fromMillis - firstMicros) * flow.rate() / 1e6));
        for (int first = earliest;
                first < sent && (first <= earliest + 1 || microsOf(first) < 1000 * untilMillis);
                first++) {
            int start = first;
            while (isLost(first)) {
                first++;
            }
            longest = Math.max(longest, first - start);
        }
        return longest / flow.rate();
    }

    private boolean isLost(int packet) {
        return reachable.get(packet) && !delivered.get(packet);
    }
}
