package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Spelling;
import org.starmesh.text.input.Values;

/** Numbers the nodes, and finds each by its id, label or address, in any letter case. */
final class NodeDirectory {
    private static final int MAX_LISTED = 12;

    private final List<String> ids = new ArrayList<>();
    private final Map<String, Integer> numbers = new HashMap<>();
    /** Labels and addresses that several nodes have. */
    private final Set<String> shared = new HashSet<>();

    static NodeDirectory of(List<String> ids) throws Failure {
        NodeDirectory directory = new NodeDirectory();
        for (String id : ids) {
            directory.add(id);
        }
        return directory;
    }

    List<String> ids() {
        return ids;
    }

    Optional<Integer> find(String name) throws Failure {
        if (shared.contains(Values.folded(name))) {
            throw new Failure("several nodes are called " + quoted(name), "name one by its id");
        }
        return Optional.ofNullable(numbers.get(Values.folded(name)));
    }

    /** Returns the node's number, whether or not it is new. */
    int add(String name) throws Failure {
        Optional<Integer> known = find(name);
        if (known.isPresent()) {
            return known.get();
        } else if (ids.size() == Scenario.MAX_NODES) {
            throw new Failure("the map has over " + Scenario.MAX_NODES + " nodes", "simulate a part of it");
        }
        numbers.put(Values.folded(name), ids.size());
        ids.add(name);
        return ids.size() - 1;
    }

    /** Adds a label or an address by which the node can be found. If that is the id of another node, the id wins. */
    void alias(String name, int node) {
        String folded = Values.folded(name);
        Integer holder = numbers.putIfAbsent(folded, node);
        if (holder != null && holder != node && !Values.folded(ids.get(holder)).equals(folded)) {
            shared.add(folded);
        }
    }

    int numberOf(NodeName name) throws Failure {
        try {
            return find(name.text())
                    .orElseThrow(() -> new Failure("no node is called " + quoted(name.text()), remedy(name.text())));
        } catch (Failure failure) {
            throw failure.about(name.where());
        }
    }

    private String remedy(String name) {
        return ids.size() <= MAX_LISTED
                ? Spelling.suggest(name, ids)
                : "their names go from " + quoted(ids.get(0)) + " to " + quoted(ids.get(ids.size() - 1));
    }
}
