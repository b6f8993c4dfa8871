package org.starmesh.sim.scenario;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;

/** Who hears whom, over time. Nodes are numbered from 0. */
public interface NodeLayout {
    List<String> names();

    /** The function gives the links at a time, in milliseconds that never go back. */
    LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random);

    /** Costs nothing until a name is read. */
    static List<String> numbered(int nodes) {
        return new AbstractList<>() {
            @Override
            public String get(int node) {
                return Integer.toString(Objects.checkIndex(node, nodes));
            }

            @Override
            public int size() {
                return nodes;
            }
        };
    }

    /** A map of links, with no places. */
    record Fixed(List<String> names, List<RadioLink> links) implements NodeLayout {
        @Override
        public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
            return _millis -> links;
        }
    }

    /** Movement that was written down: for each node, its legs in the order of their times. */
    record Recorded(List<String> names, List<List<Leg>> legs) implements NodeLayout {
        @Override
        public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
            return new Mobility(legs.stream().map(List::iterator).toList(), radio)::linksAt;
        }
    }
}
