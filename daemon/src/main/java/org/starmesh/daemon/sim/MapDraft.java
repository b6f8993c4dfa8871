package org.starmesh.daemon.sim;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Values;
import org.starmesh.sim.scenario.Layout;
import org.starmesh.sim.scenario.Link;
import org.starmesh.sim.scenario.Scenario;

/** A map of named nodes and their links, while it is gathered. */
final class MapDraft {
    private final List<String> names = new ArrayList<>();
    /** By id, label and further address, in lower case. */
    private final Map<String, Integer> numbers = new HashMap<>();

    private final Map<Integer, Link> links = new LinkedHashMap<>();

    @Nullable
    Integer find(String name) {
        return numbers.get(Values.folded(name));
    }

    /** Returns the node's number, whether or not it is new. */
    int add(String name) throws Failure {
        Integer known = find(name);
        if (known != null) {
            return known;
        } else if (names.size() == Scenario.MOST_NODES) {
            throw new Failure("the map has over " + Scenario.MOST_NODES + " nodes", "simulate a part of it");
        }
        numbers.put(Values.folded(name), names.size());
        names.add(name);
        return names.size() - 1;
    }

    void alias(String name, int node) {
        numbers.putIfAbsent(Values.folded(name), node);
    }

    void set(int from, int to, double forward, double reverse) throws Failure {
        if (from == to) {
            throw new Failure("this link joins a node to itself", "name two nodes");
        }
        links.put(Link.key(from, to), Link.between(from, to, forward, reverse));
        if (links.size() > Scenario.MOST_LINKS) {
            throw new Failure("the map has over " + Scenario.MOST_LINKS + " links", "simulate a part of it");
        }
    }

    Layout.Fixed toLayout() {
        return new Layout.Fixed(List.copyOf(names), List.copyOf(links.values()));
    }

    void applyTo(Draft draft) {
        draft.layout = toLayout();
        draft.aliases = numbers;
    }
}
