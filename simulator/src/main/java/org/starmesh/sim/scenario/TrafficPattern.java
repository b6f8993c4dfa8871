package org.starmesh.sim.scenario;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Flows of one kind, whose ends are drawn at random unless they are given. No node is the source of a second flow while
 * another node has none.
 *
 * @param to may be {@link Flow#ANY_GATEWAY}; the sources are then drawn from the other nodes
 * @param destinations how many nodes the flows go to; if empty, each flow draws its own
 * @param rate in packets per second
 * @param replyRate the rate of a flow in the opposite direction beside each flow; 0 for none
 * @param seconds how long each flow lasts; may be infinite
 * @param gapSeconds if present, each flow is followed after this time by another. That has a new destination or, if the
 *     destination is fixed, a new source.
 */
public record TrafficPattern(
        int flows,
        OptionalInt from,
        OptionalInt to,
        OptionalInt destinations,
        double rate,
        double replyRate,
        int bytes,
        UniformRange startSeconds,
        UniformRange seconds,
        Optional<UniformRange> gapSeconds) {
    private static final int MAX_FLOWS = 1_000_000;

    /** One flow that lasts the whole run. */
    public static TrafficPattern steady(int from, int to, double rate, int bytes) {
        return new TrafficPattern(
                1,
                OptionalInt.of(from),
                OptionalInt.of(to),
                OptionalInt.empty(),
                rate,
                0,
                bytes,
                UniformRange.exactly(0),
                UniformRange.exactly(Double.POSITIVE_INFINITY),
                Optional.empty());
    }

    public boolean leavesTheMesh() {
        return to.equals(OptionalInt.of(Flow.ANY_GATEWAY));
    }

    void addTo(List<Flow> all, Scenario scenario, RandomGenerator random) {
        int nodes = scenario.nodes();
        long millis = scenario.millis();
        List<Integer> sources = shuffled(nodes, to, random);
        if (leavesTheMesh()) {
            sources.removeAll(scenario.gateways());
        }
        List<Integer> sinks = shuffled(nodes, from, random);
        int shared = Math.min(sinks.size(), destinations.orElse(0));
        for (int slot = 0; slot < flows; slot++) {
            int source = from.orElse(sources.get(slot % sources.size()));
            int sink = to.orElse(shared > 0 ? sinks.get(slot % shared) : another(source, nodes, random));
            for (double start = startSeconds.draw(random); 1000 * start < millis; ) {
                source = source == sink ? another(sink, nodes, random) : source;
                double end = start + seconds.draw(random);
                add(all, source, sink, Math.round(1000 * start), Math.min(millis, Math.round(1000 * end)));
                start = gapSeconds.isPresent() ? end + gapSeconds.get().draw(random) : Double.POSITIVE_INFINITY;
                if (to.isEmpty() && shared == 0) {
                    sink = another(source, nodes, random);
                } else if (from.isEmpty()) {
                    source = leavesTheMesh()
                            ? sources.get(random.nextInt(sources.size()))
                            : another(sink, nodes, random);
                }
            }
        }
    }

    private void add(List<Flow> all, int source, int sink, long startMillis, long endMillis) {
        if (all.size() >= MAX_FLOWS) {
            throw new ScenarioTooLargeException("the run has over " + MAX_FLOWS + " flows", "let each last longer");
        }
        all.add(new Flow(source, sink, rate, bytes, startMillis, endMillis));
        if (replyRate > 0) {
            all.add(new Flow(sink, source, replyRate, bytes, startMillis, endMillis));
        }
    }

    private static int another(int than, int nodes, RandomGenerator random) {
        return (than + 1 + random.nextInt(nodes - 1)) % nodes;
    }

    private static List<Integer> shuffled(int nodes, OptionalInt without, RandomGenerator random) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, nodes).boxed().toList());
        without.ifPresent(node -> order.remove(Integer.valueOf(node)));
        Collections.shuffle(order, new Random(random.nextLong()));
        return order;
    }
}
