package org.starmesh.sim.command.input;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.starmesh.map.NodeDirectory;
import org.starmesh.sim.scenario.Flow;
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

    TrafficPattern build(NodeDirectory directory, Set<Integer> gateways) throws Failure {
        OptionalInt source = from.isPresent() ? OptionalInt.of(from.get().numberIn(directory)) : OptionalInt.empty();
        OptionalInt sink = to.isPresent() ? OptionalInt.of(sinkIn(to.get(), directory)) : OptionalInt.empty();
        if (to.isPresent() && source.equals(sink)) {
            throw new Failure(to.get().where() + ": these flows go from a node to itself", "name two nodes");
        } else if (to.isPresent() && destinations.isPresent()) {
            throw new Failure(
                    to.get().where() + ": these flows have one destination", "leave out 'to' or 'destinations'");
        } else if (to.isPresent() && sink.getAsInt() == Flow.ANY_GATEWAY) {
            requireWayOut(
                    to.get().where() + ": ", source, gateways, directory.ids().size());
        }
        double each = rateIsTotal ? rate / Math.max(1, flows) : rate;
        return new TrafficPattern(flows, source, sink, destinations, each, replyRate, bytes, start, duration, gap);
    }

    private static int sinkIn(NodeName name, NodeDirectory directory) throws Failure {
        return name.text().equalsIgnoreCase(NodeName.ANY_GATEWAY) && !directory.knows(NodeName.ANY_GATEWAY)
                ? Flow.ANY_GATEWAY
                : name.numberIn(directory);
    }

    private void requireWayOut(String where, OptionalInt source, Set<Integer> gateways, int nodes) throws Failure {
        if (gateways.isEmpty()) {
            throw new Failure(where + "this mesh has no gateway", "name one with --gateway");
        } else if (gateways.size() == nodes || source.stream().anyMatch(gateways::contains)) {
            throw new Failure(where + "these flows would start at a gateway", "let them start at another node");
        } else if (replyRate > 0) {
            throw new Failure(where + "flows to any gateway have no replies", "name one node, or leave out reply_rate");
        }
    }
}
