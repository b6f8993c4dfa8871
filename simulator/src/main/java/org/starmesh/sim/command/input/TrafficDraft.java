package org.starmesh.sim.command.input;

import java.util.Optional;
import java.util.OptionalInt;
import org.starmesh.sim.scenario.TrafficPattern;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;

/** One kind of flows, while its settings are gathered. */
final class TrafficDraft {
    int flows = 10;
    Optional<NodeName> from = Optional.empty();
    Optional<NodeName> to = Optional.empty();
    OptionalInt destinations = OptionalInt.empty();
    double replyRate;
    int bytes = 64;
    UniformRange start = UniformRange.exactly(0);
    UniformRange duration = UniformRange.exactly(Double.POSITIVE_INFINITY);
    Optional<UniformRange> gap = Optional.empty();
    private double rate = 4;
    private boolean rateIsTotal;

    /**
     * Sets the rate of each flow or, if {@code isTotal}, a rate to be divided among however many flows there are in the
     * end.
     */
    void setRate(double packetsPerSecond, boolean isTotal) {
        rate = packetsPerSecond;
        rateIsTotal = isTotal;
    }

    TrafficPattern build(NodeDirectory directory) throws Failure {
        OptionalInt source = from.isPresent() ? OptionalInt.of(directory.numberOf(from.get())) : OptionalInt.empty();
        OptionalInt sink = to.isPresent() ? OptionalInt.of(directory.numberOf(to.get())) : OptionalInt.empty();
        if (to.isPresent() && source.equals(sink)) {
            throw new Failure(to.get().where() + ": these flows go from a node to itself", "name two nodes");
        } else if (to.isPresent() && destinations.isPresent()) {
            throw new Failure(
                    to.get().where() + ": these flows have one destination", "leave out 'to' or 'destinations'");
        }
        double each = rateIsTotal ? rate / Math.max(1, flows) : rate;
        return new TrafficPattern(flows, source, sink, destinations, each, replyRate, bytes, start, duration, gap);
    }
}
