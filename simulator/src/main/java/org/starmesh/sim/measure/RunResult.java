package org.starmesh.sim.measure;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.starmesh.sim.scenario.Outage;

/**
 * What one run has shown.
 *
 * @param delayPercentilesMs the 1st to the 100th percentile; empty if no packet arrived
 * @param pairs one for each source and destination, in the order of their first flows
 * @param outageEffects one for each outage of the scenario
 */
public record RunResult(
        Map<Statistic, Double> statistics,
        List<Period> periods,
        List<Double> delayPercentilesMs,
        List<Pair> pairs,
        List<OutageEffect> outageEffects) {
    /** A part of the run. A packet counts in the period in which it was sent. */
    public record Period(long endMillis, long updates, long controlBytes, long sent, long delivered) {}

    /** The packets of all flows from one node to another. */
    public record Pair(int from, int to, long sent, long reachable, long delivered) {
        Pair plus(Pair more) {
            return new Pair(from, to, sent + more.sent, reachable + more.reachable, delivered + more.delivered);
        }
    }

    /**
     * What an outage caused.
     *
     * @param cutOff the running nodes that it separated from the largest component of the mesh
     * @param outageSeconds the longest gap in a flow that had a path, among the gaps that began soon after the outage
     */
    public record OutageEffect(Outage outage, List<Integer> cutOff, double outageSeconds) {}

    public double get(Statistic statistic) {
        return Objects.requireNonNull(statistics.get(statistic));
    }
}
