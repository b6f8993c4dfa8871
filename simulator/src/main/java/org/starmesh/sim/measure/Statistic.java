package org.starmesh.sim.measure;

/**
 * What is measured in a run. A statistic that has no value, such as the delay when no packet arrived, is NaN. The
 * names, in lower case, are the keys of the JSON and the headings of the tables.
 */
public enum Statistic {
    UPDATES(0),
    HELLOS(0),
    GREETINGS(0),
    PROBES(0),
    CONTROL_PACKETS(0),
    CONTROL_BYTES(0),
    CONTROL_BYTES_PER_NODE_S(1),
    LINK_CHANGES(0),
    MEAN_NEIGHBORS(1),
    CONVERGED_S(1),
    SENT_PACKETS(0),
    DELIVERED_PACKETS(0),
    DELIVERED_PERCENT(2),
    REACHABLE_PERCENT(2),
    DELIVERED_WHEN_REACHABLE_PERCENT(2),
    LONGEST_OUTAGE_S(2),
    MEAN_HOPS(2),
    STRETCH(3),
    DELAY_P50_MS(2),
    DELAY_P90_MS(2),
    DELAY_P95_MS(2),
    DELAY_P99_MS(2),
    LOOPED_PACKETS(0),
    QUEUE_DROPS(0);

    private final int decimals;

    Statistic(int decimals) {
        this.decimals = decimals;
    }

    public int decimals() {
        return decimals;
    }
}
