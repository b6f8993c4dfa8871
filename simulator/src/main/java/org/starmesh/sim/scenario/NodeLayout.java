package org.starmesh.sim.scenario;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;

/** Who hears whom, over time. Nodes are numbered from 0. */
public interface NodeLayout {
    List<String> names();

    /**
     * Returns a function from a time in milliseconds to the links at that time. It must be asked in the order of time.
     */
    LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random);

    /** The names "0", "1" and so on. They are made on demand, since an experiment may have thousands of layouts. */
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

    /** Links that never change, between nodes that have no positions. */
    record Fixed(List<String> names, List<RadioLink> links) implements NodeLayout {
        @Override
        public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
            return _millis -> links;
        }
    }

    /** Movement from a file: the legs of each node, ordered by time. */
    record Recorded(List<String> names, List<List<Leg>> legs) implements NodeLayout {
        @Override
        public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
            return new Mobility(legs.stream().map(List::iterator).toList(), radio)::advanceTo;
        }
    }
}
