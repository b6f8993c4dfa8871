package org.starmesh.sim.scenario;

import java.util.List;
import java.util.Set;

/**
 * What is to be simulated. A seed decides what it leaves to chance.
 *
 * @param warmupMillis how long the routers run first, with nothing moving, sent or counted. All other times count from its end.
 * @param drift for the modes that use it
 * @param labels what to call each node in print
 */
public record Scenario(
        NodeLayout layout,
        RadioSettings radio,
        List<TrafficPattern> traffic,
        List<Outage> outages,
        long warmupMillis,
        long millis,
        double drift,
        Set<Integer> gateways,
        List<String> labels) {
    public static final int MAX_NODES = 5000;
    public static final int MAX_LINKS = 50_000;

    /** A scenario without gateways, whose nodes are called by their ids. */
    public Scenario(
            NodeLayout layout,
            RadioSettings radio,
            List<TrafficPattern> traffic,
            List<Outage> outages,
            long warmupMillis,
            long millis,
            double drift) {
        this(layout, radio, traffic, outages, warmupMillis, millis, drift, Set.of(), layout.names());
    }

    public int nodes() {
        return layout.names().size();
    }
}
