package org.starmesh.lab.traffic;

import java.util.List;
import java.util.stream.DoubleStream;
import org.starmesh.lab.layout.Pair;

/** What became of the probes that were sent between two times. */
public record Deliveries(List<FlowPacket> probes, double from, double to) {
    public long lost() {
        return probes.stream().filter(probe -> !probe.delivered()).count();
    }

    public double deliveredShare() {
        return 1 - (double) lost() / probes.size();
    }

    /** The longest time for which one of the flows delivered nothing, counting from the start and up to the end. */
    public double longestGapSeconds() {
        return probes.stream()
                .map(FlowPacket::pair)
                .distinct()
                .mapToDouble(this::longestGapOf)
                .max()
                .orElse(to - from);
    }

    private double longestGapOf(Pair pair) {
        DoubleStream arrivals = probes.stream()
                .filter(probe -> probe.delivered() && probe.pair().equals(pair))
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
