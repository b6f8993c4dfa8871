package org.starmesh.sim.scenario;

import java.util.List;

/**
 * What is to be simulated. A seed decides what it leaves to chance.
 *
 * @param warmupMillis how long the routers run first, with nothing moving, sent or counted. All other times count from its end.
 * @param drift for the modes that use it
 */
public record Scenario(
        NodeLayout layout,
        RadioSettings radio,
        List<TrafficPattern> traffic,
        List<Outage> outages,
        long warmupMillis,
        long millis,
        double drift) {
    public static final int MAX_NODES = 5000;
    public static final int MAX_LINKS = 50_000;

    public int nodes() {
        return layout.names().size();
    }
}
