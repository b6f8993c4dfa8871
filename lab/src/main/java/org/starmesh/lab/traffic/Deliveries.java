package org.starmesh.lab.traffic;

import java.util.List;
import java.util.stream.DoubleStream;
import org.starmesh.lab.layout.Pair;

/** The packets that were sent between two times, and whether each arrived. */
public record Deliveries(List<FlowPacket> packets, double from, double to) {
    public long lost() {
        return packets.stream().filter(packet -> !packet.isDelivered()).count();
    }

    public double deliveredShare() {
        return 1 - (double) lost() / packets.size();
    }

    /** The longest outage of any flow: the time between two of its arrivals, before its first, or after its last. */
    public double longestGapSeconds() {
        return packets.stream()
                .map(FlowPacket::pair)
                .distinct()
                .mapToDouble(this::longestGapOf)
                .max()
                .orElse(to - from);
    }

    private double longestGapOf(Pair pair) {
        DoubleStream arrivals = packets.stream()
                .filter(packet -> packet.isDelivered() && packet.pair().equals(pair))
                .mapToDouble(FlowPacket::arrivedAt);
        double[] times = DoubleStream.concat(DoubleStream.of(from, to), arrivals)
                .sorted()
                .toArray();
        double longest = 0;
        for (int i = 1; i < times.length; i++) {
            longest = Math.max(longest, times[i] - times[i - 1]);
        }
        return longest;
    }
}
