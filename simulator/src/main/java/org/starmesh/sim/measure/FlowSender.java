package org.starmesh.sim.measure;

import java.util.BitSet;
import java.util.random.RandomGenerator;
import org.starmesh.sim.network.DataPacket;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.ConnectivityGraph;
import org.starmesh.sim.scenario.Flow;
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

    private final Flow flow;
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
    FlowSender(Flow flow, SimulatedNetwork network, Timeline timeline, RandomGenerator random, Arrivals arrivals) {
        this.flow = flow;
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
        int fewestHops = timeline.graph().hops(flow.from(), flow.to());
        reachable.set(packet, fewestHops != ConnectivityGraph.NO_PATH);
        if (!timeline.isOff(flow.from())) {
            network.data.send(network.data.newPacket(
                    network.node(flow.from()),
                    network.node(flow.to()).address(),
                    DataPacket.HEADER_BYTES + flow.bytes(),
                    hops -> {
                        delivered.set(packet);
                        arrivals.add(network.clock.micros() - zeroMicros - microsOf(packet), hops, fewestHops);
                    }));
        }
        planNext();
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

    /** The longest gap that began between the two times. A gap is a run of packets that had a path but were lost. */
    double longestOutageSeconds(long fromMillis, long untilMillis) {
        int longest = 0;
        int earliest = (int) Math.max(0, Math.min(sent, (1000 * fromMillis - firstMicros) * flow.rate() / 1e6 - 1));
        for (int first = earliest; first < sent && microsOf(first) < 1000 * untilMillis; first++) {
            if (isLost(first) && (first == 0 || !isLost(first - 1)) && microsOf(first + 1) > 1000 * fromMillis) {
                int end = first;
                while (isLost(end)) {
                    end++;
                }
                longest = Math.max(longest, end - first);
            }
        }
        return longest / flow.rate();
    }

    private boolean isLost(int packet) {
        return reachable.get(packet) && !delivered.get(packet);
    }
}
