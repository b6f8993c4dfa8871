package org.starmesh.sim.scenario;

import java.util.List;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** Who hears whom, over time. Nodes are numbered from 0. */
public interface Layout {
    List<String> names();

    /** The function gives the links at a time, in milliseconds that never go back. */
    LongFunction<List<Link>> start(Radio radio, RandomGenerator random);

    static List<String> numbered(int nodes) {
        return IntStream.range(0, nodes).mapToObj(Integer::toString).toList();
    }

    /** A map of links, with no places. */
    record Fixed(List<String> names, List<Link> links) implements Layout {
        @Override
        public LongFunction<List<Link>> start(Radio radio, RandomGenerator random) {
            return _millis -> links;
        }
    }

    /** Movement that was written down: for each node, its legs in the order of their times. */
    record Recorded(List<String> names, List<List<Leg>> legs) implements Layout {
        @Override
        public LongFunction<List<Link>> start(Radio radio, RandomGenerator random) {
            return new Field(legs.stream().map(List::iterator).toList(), radio)::linksAt;
        }
    }
}
