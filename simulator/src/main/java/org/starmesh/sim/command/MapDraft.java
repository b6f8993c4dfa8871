package org.starmesh.sim.command;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.sim.scenario.Layout;
import org.starmesh.sim.scenario.Link;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;

/** A map of named nodes and their links, while it is gathered. */
final class MapDraft {
    final Roster nodes = new Roster();
    private final Map<Integer, Link> links = new LinkedHashMap<>();

    void set(int from, int to, double forward, double reverse) throws Failure {
        set(Link.between(from, to, forward, reverse));
    }

    void set(Link link) throws Failure {
        if (link.a() == link.b()) {
            throw new Failure("this link joins a node to itself", "name two nodes");
        }
        links.put(link.key(), link);
        if (links.size() > Scenario.MAX_LINKS) {
            throw new Failure("the map has over " + Scenario.MAX_LINKS + " links", "simulate a part of it");
        }
    }

    Layout.Fixed toLayout() {
        return new Layout.Fixed(List.copyOf(nodes.ids()), List.copyOf(links.values()));
    }

    void applyTo(Draft draft) {
        draft.layout = toLayout();
        draft.roster = nodes;
        draft.mayLink = (one, other) -> links.containsKey(Link.key(one, other));
    }
}
