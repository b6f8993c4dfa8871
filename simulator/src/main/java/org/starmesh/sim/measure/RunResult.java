package org.starmesh.sim.measure;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.starmesh.sim.scenario.Outage;

/**
 * What one run has shown.
 *
 * @param delayPercentilesMs from the 1st to the 100th; empty if nothing arrived
 * @param pairs in the order of their first flows
 * @param outageEffects one for each outage of the scenario
 */
public record RunResult(
        Map<Statistic, Double> statistics,
        List<Period> periods,
        List<Double> delayPercentilesMs,
        List<Pair> pairs,
        List<OutageEffect> outageEffects) {
    /** A part of the run. Packets count where they were sent. */
    public record Period(long endMillis, long updates, long controlBytes, long sent, long delivered) {}

    /** All the flows from one node to another. */
    public record Pair(int from, int to, long sent, long reachable, long delivered) {
        Pair plus(Pair more) {
            return new Pair(from, to, sent + more.sent, reachable + more.reachable, delivered + more.delivered);
        }
    }

    /**
     * What came of an outage.
     *
     * @param cutOff the running nodes that it parted from the largest part of the mesh
     * @param outageSeconds the longest that a flow with a path delivered nothing, of the gaps that began soon after
     */
    public record OutageEffect(Outage outage, List<Integer> cutOff, double outageSeconds) {}

    public double get(Statistic statistic) {
        return Objects.requireNonNull(statistics.get(statistic));
    }
}
