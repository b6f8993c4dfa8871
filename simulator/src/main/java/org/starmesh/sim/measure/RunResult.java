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

    /** How nodes are apart from the piece of the mesh that stays. */
    public enum Separation {
        FROM_GATEWAYS,
        /** Where there was no gateway to lose. */
        FROM_THE_REST,
        /** With a gateway of their own. */
        SPLIT_OFF
    }

    /**
     * Running nodes that were apart for the same time.
     *
     * @param untilMillis {@link Outage#PERMANENT} if they still were at the end of the run
     */
    public record CutOff(Separation separation, List<Integer> nodes, long fromMillis, long untilMillis) {}

    /**
     * What an outage caused.
     *
     * @param outageSeconds the longest gap that it caused in a flow that still had a path
     */
    public record OutageEffect(Outage outage, List<CutOff> spells, double outageSeconds) {
        /** The nodes that lost every gateway, or else the rest of the mesh, when the outage began. */
        public List<Integer> cutOff() {
            return apartAtTheStart(false);
        }

        public List<Integer> splitOff() {
            return apartAtTheStart(true);
        }

        private List<Integer> apartAtTheStart(boolean withGateway) {
            return spells.stream()
                    .filter(spell -> spell.fromMillis() == outage.fromMillis()
                            && (spell.separation() == Separation.SPLIT_OFF) == withGateway)
                    .flatMap(spell -> spell.nodes().stream())
                    .sorted()
                    .toList();
        }
    }

    public double get(Statistic statistic) {
        return Objects.requireNonNull(statistics.get(statistic));
    }
}
