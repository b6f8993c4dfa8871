package org.starmesh.sim.scenario;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;

/** What happens to the mesh under one seed. It is the same for every mode. */
public final class Timeline {
    private final Scenario scenario;
    private final LongFunction<List<RadioLink>> layout;
    private final List<Flow> flows = new ArrayList<>();
    private final ConnectivityGraph graph;
    /** The links that work, by {@link RadioLink#key}: those in range, less the outages. */
    private Map<Integer, RadioLink> links = Map.of();

    private List<RadioLink> inRange = List.of();
    /** The outages that are still to begin or end, by the time at which they do so. */
    private final NavigableMap<Long, List<Outage>> outageChanges = new TreeMap<>();

    private final Set<Outage> outages = new HashSet<>();
    private final BitSet off = new BitSet();
    private long linkChanges;

    public Timeline(Scenario scenario, RandomGenerator random) {
        this.scenario = scenario;
        layout = scenario.layout().start(scenario.radio(), new SplittableRandom(random.nextLong()));
        graph = new ConnectivityGraph(scenario.nodes());
        for (TrafficPattern traffic : scenario.traffic()) {
            traffic.addTo(flows, scenario, random);
        }
        for (Outage outage : scenario.outages()) {
            for (long millis : List.of(outage.fromMillis(), outage.untilMillis())) {
                outageChanges
                        .computeIfAbsent(millis, _millis -> new ArrayList<>())
                        .add(outage);
            }
        }
    }

    public List<Flow> flows() {
        return flows;
    }

    public ConnectivityGraph graph() {
        return graph;
    }

    /** The components that the mesh would now have if nothing had failed. */
    public List<List<Integer>> componentsWithoutOutages() {
        ConnectivityGraph intact = new ConnectivityGraph(scenario.nodes());
        inRange.forEach(link -> intact.setLinked(link.a(), link.b(), isPath(withRadioLoss(link))));
        return intact.components();
    }

    /** The length of the shortest path that the flow could take now, or {@link ConnectivityGraph#NO_PATH}. */
    public int fewestHops(Flow flow) {
        if (flow.to() != Flow.ANY_GATEWAY) {
            return graph.hops(flow.from(), flow.to());
        }
        return scenario.gateways().stream()
                .mapToInt(gateway -> graph.hops(flow.from(), gateway))
                .filter(hops -> hops != ConnectivityGraph.NO_PATH)
                .min()
                .orElse(ConnectivityGraph.NO_PATH);
    }

    public boolean isOff(int node) {
        return off.get(node);
    }

    /** How many times two nodes have become neighbors or ceased to be. The links at the start count too. */
    public long linkChanges() {
        return linkChanges;
    }

    /** The outages that begin or end at this time. The timeline must not have advanced to it yet. */
    public List<Outage> outagesChangingAt(long millis) {
        return outageChanges.getOrDefault(millis, List.of());
    }

    /** When an outage next begins or ends. */
    public long nextOutageChangeMillis() {
        return outageChanges.isEmpty() ? Long.MAX_VALUE : outageChanges.firstKey();
    }

    /**
     * Moves on to a time, and returns the links that have changed; a link that has gone has a delivery of 0. Before
     * time 0 nothing moves or fails.
     */
    @SuppressWarnings("ReferenceEquality") // An unchanged layout returns the same list, so it need not be compared.
    public List<RadioLink> advanceTo(long millis) {
        List<RadioLink> nowInRange = layout.apply(Math.max(0, millis));
        if (nowInRange == inRange && nextOutageChangeMillis() > millis) {
            return List.of();
        }
        inRange = nowInRange;
        while (nextOutageChangeMillis() <= millis) {
            outages.addAll(outageChanges.pollFirstEntry().getValue());
        }
        outages.removeIf(outage -> outage.untilMillis() <= millis);
        Map<Integer, RadioLink> before = links;
        links = working();
        List<RadioLink> changed = new ArrayList<>();
        before.forEach((key, link) -> {
            if (!links.containsKey(key)) {
                changed.add(link.scaled(0));
            }
        });
        links.forEach((key, link) -> {
            if (!link.equals(before.get(key))) {
                changed.add(link);
            }
        });
        for (RadioLink link : changed) {
            linkChanges += graph.setLinked(link.a(), link.b(), isPath(link)) ? 1 : 0;
        }
        return changed;
    }

    /** The user put every link of a map there on purpose, so each counts as a path, however lossy it is. */
    private boolean isPath(RadioLink link) {
        return link.deliversOver(
                scenario.layout() instanceof NodeLayout.Fixed
                        ? 0
                        : scenario.radio().minUsableDelivery());
    }

    private RadioLink withRadioLoss(RadioLink link) {
        return link.isWired() ? link : link.scaled(1 - scenario.radio().loss());
    }

    private Map<Integer, RadioLink> working() {
        off.clear();
        Set<Integer> silent = new HashSet<>();
        for (Outage outage : outages) {
            outage.otherEnd()
                    .ifPresentOrElse(
                            peer -> silent.add(RadioLink.key(outage.node(), peer)), () -> off.set(outage.node()));
        }
        Map<Integer, RadioLink> working = new LinkedHashMap<>();
        for (RadioLink link : inRange) {
            if (!off.get(link.a()) && !off.get(link.b()) && !silent.contains(link.key())) {
                working.put(link.key(), withRadioLoss(link));
            }
        }
        return working;
    }
}
