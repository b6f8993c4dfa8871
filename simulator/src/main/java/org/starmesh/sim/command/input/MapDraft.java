package org.starmesh.sim.command.input;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.starmesh.map.MapLink;
import org.starmesh.map.MeshMap;
import org.starmesh.map.NodeDirectory;
import org.starmesh.map.format.MapFile;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;

/** Named nodes and their links, while they are being read. Two nodes have at most one link. */
public final class MapDraft {
    static final long MAX_DELAY_MILLIS = 10_000;

    private static final double MIN_MEGABITS = 0.001;

    final NodeDirectory nodes;
    private final Set<Integer> gateways;
    private final Map<Integer, RadioLink> links = new LinkedHashMap<>();

    MapDraft() {
        this(new NodeDirectory(), Set.of());
    }

    private MapDraft(NodeDirectory nodes, Set<Integer> gateways) {
        this.nodes = nodes;
        this.gateways = gateways;
    }

    public static MapDraft read(Path file, Consumer<String> warn) throws Failure {
        return of(MapFile.read(file, warn), warn);
    }

    /** Of parallel links the one that loses least is kept, and of equal ones a wire. */
    static MapDraft of(MeshMap map, Consumer<String> warn) throws Failure {
        map.lossWarnings().forEach(warn);
        MapDraft draft = new MapDraft(map.nodes(), map.gateways());
        draft.requireFewNodes();
        for (MapLink each : map.links()) {
            RadioLink link = simulated(each);
            RadioLink rival = draft.links.get(link.key());
            double lead = rival == null ? 1 : link.forward() * link.reverse() - rival.forward() * rival.reverse();
            if (lead > 0 || (lead == 0 && link.isWired())) {
                draft.set(link);
            }
        }
        return draft;
    }

    private static RadioLink simulated(MapLink link) {
        RadioLink.SpeedAndDelay speedAndDelay = new RadioLink.SpeedAndDelay(
                link.bitsPerSecond().stream()
                        .map(bits -> Math.max(MIN_MEGABITS, bits / 1e6))
                        .findAny(),
                Math.min(MAX_DELAY_MILLIS, (long) (link.roundTripMillis() / 2)));
        return new RadioLink(link.a(), link.b(), link.forward(), link.reverse(), speedAndDelay, link.isWired());
    }

    void set(RadioLink link) throws Failure {
        if (link.a() == link.b()) {
            throw new Failure("this link joins a node to itself", "name two nodes");
        }
        requireFewNodes();
        links.put(link.key(), link);
        if (links.size() > Scenario.MAX_LINKS) {
            throw new Failure("the map has over " + Scenario.MAX_LINKS + " links", "simulate a part of it");
        }
    }

    private void requireFewNodes() throws Failure {
        if (nodes.ids().size() > Scenario.MAX_NODES) {
            throw new Failure("the map has over " + Scenario.MAX_NODES + " nodes", "simulate a part of it");
        }
    }

    public NodeLayout.Fixed toLayout() {
        return new NodeLayout.Fixed(List.copyOf(nodes.ids()), List.copyOf(links.values()));
    }

    void applyTo(ScenarioDraft draft) {
        draft.layout = toLayout();
        draft.directory = nodes;
        draft.labels = nodes.labels();
        draft.gatewaysOfTheMap = gateways;
        draft.mayLink = (one, other) -> links.containsKey(RadioLink.key(one, other));
    }
}
