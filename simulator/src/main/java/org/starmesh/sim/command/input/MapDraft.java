package org.starmesh.sim.command.input;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;

/** Named nodes and their links, while they are being read. */
final class MapDraft {
    final NodeDirectory nodes = new NodeDirectory();
    private final Map<Integer, RadioLink> links = new LinkedHashMap<>();

    void set(int from, int to, double forward, double reverse) throws Failure {
        set(RadioLink.between(from, to, forward, reverse));
    }

    void set(RadioLink link) throws Failure {
        if (link.a() == link.b()) {
            throw new Failure("this link joins a node to itself", "name two nodes");
        }
        links.put(link.key(), link);
        if (links.size() > Scenario.MAX_LINKS) {
            throw new Failure("the map has over " + Scenario.MAX_LINKS + " links", "simulate a part of it");
        }
    }

    NodeLayout.Fixed toLayout() {
        return new NodeLayout.Fixed(List.copyOf(nodes.ids()), List.copyOf(links.values()));
    }

    void applyTo(ScenarioDraft draft) {
        draft.layout = toLayout();
        draft.directory = nodes;
        draft.mayLink = (one, other) -> links.containsKey(RadioLink.key(one, other));
    }
}
