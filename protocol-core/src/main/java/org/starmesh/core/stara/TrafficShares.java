package org.starmesh.core.stara;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.starmesh.core.RouterId;

/** The paper's adaptation for one destination: a delay and a share of the traffic for each next hop. */
final class TrafficShares {
    private static final double MAX_STEP = 0.05;
    /**
     * A queue integrates its excess load and a share integrates its steps, and two integrators in a loop oscillate. A
     * derivative term with this gain damps the oscillation without moving the equilibrium.
     */
    private static final double DERIVATIVE_GAIN = 7;

    private static final int WEIGHTS = 64;
    /** A path is penalized only after more than this many probes in a row are lost. */
    private static final int MAX_LOSSES = 2;

    private static final double LOSS_MILLIS = 100;

    private static final class Hop {
        double share;
        /** Includes the offset between the two clocks, which is the same for every next hop. */
        double delayMillis = Double.NaN;

        double lastAdvantage;
        int losses;
    }

    private final Map<RouterId, Hop> hops = new TreeMap<>();
    private int clock = -1;
    private int base;

    /**
     * A new next hop starts with no share. If no share is left or no delay is measured, the shortest paths share the
     * traffic equally.
     */
    void setNextHops(Collection<RouterId> allowed, Collection<RouterId> shortest) {
        hops.keySet().retainAll(allowed);
        allowed.forEach(router -> hops.computeIfAbsent(router, _router -> new Hop()));
        double total = hops.values().stream().mapToDouble(hop -> hop.share).sum();
        boolean unmeasured = hops.values().stream().allMatch(hop -> Double.isNaN(hop.delayMillis));
        hops.forEach((router, hop) -> hop.share =
                total > 0 && !unmeasured ? hop.share / total : shortest.contains(router) ? 1.0 / shortest.size() : 0);
    }

    Set<RouterId> nextHops() {
        return hops.keySet();
    }

    boolean isUsed(RouterId nextHop) {
        return weights().containsKey(nextHop);
    }

    /**
     * Takes in a probe's arrival time, by the destination's clock, minus its departure time, by this router's. Returns
     * how far the sample is from the smoothed delay, in milliseconds.
     */
    double sample(RouterId nextHop, int destinationClock, int difference, double memory) {
        if (destinationClock != clock) {
            clock = destinationClock;
            base = difference;
            hops.values().forEach(hop -> hop.delayMillis = Double.NaN);
        }
        Hop hop = hops.get(nextHop);
        if (hop == null) {
            return 0;
        }
        int sample = difference - base;
        double before = Double.isNaN(hop.delayMillis) ? sample : hop.delayMillis;
        hop.delayMillis = memory * before + (1 - memory) * sample;
        hop.losses = 0;
        return Math.abs(sample - before);
    }

    void lost(RouterId nextHop) {
        Hop hop = hops.get(nextHop);
        if (hop != null && ++hop.losses > MAX_LOSSES) {
            measured()
                    .filter(other -> other.losses <= MAX_LOSSES)
                    .mapToDouble(other -> other.delayMillis)
                    .max()
                    .ifPresent(worst -> hop.delayMillis = worst + LOSS_MILLIS);
        }
    }

    /** One step of p(k) += step * (mean - D(k)). Returns how much slower the worst path in use is than the best. */
    double adapt(double stepPerMilli) {
        List<Hop> known = measured().toList();
        double total = known.stream().mapToDouble(hop -> hop.share).sum();
        if (total == 0) {
            return 0;
        }
        double mean =
                known.stream().mapToDouble(hop -> hop.share * hop.delayMillis).sum() / total;
        double best = known.stream().mapToDouble(hop -> hop.delayMillis).min().orElseThrow();
        double worst = known.stream()
                .filter(hop -> hop.share > 0)
                .mapToDouble(hop -> hop.delayMillis)
                .max()
                .orElseThrow();
        for (Hop hop : known) {
            double advantage = mean - hop.delayMillis;
            double step = stepPerMilli
                    * (advantage + (hop.share > 0 ? DERIVATIVE_GAIN * (advantage - hop.lastAdvantage) : 0));
            hop.share += Math.max(-MAX_STEP, Math.min(MAX_STEP, step));
            hop.lastAdvantage = advantage;
        }
        project(known, total);
        return worst - best;
    }

    /** Projects onto the nearest shares that are not negative and add up to the total. */
    private static void project(List<Hop> known, double total) {
        double[] rising = known.stream().mapToDouble(hop -> hop.share).sorted().toArray();
        double sum = 0;
        double excess = 0;
        for (int kept = 1; kept <= rising.length; kept++) {
            double share = rising[rising.length - kept];
            sum += share;
            excess = share > (sum - total) / kept ? (sum - total) / kept : excess;
        }
        for (Hop hop : known) {
            hop.share = Math.max(0, hop.share - excess);
        }
    }

    private Stream<Hop> measured() {
        return hops.values().stream().filter(hop -> !Double.isNaN(hop.delayMillis));
    }

    /**
     * The shares as kernel weights, in the order of the ids. The kernel gives each next hop a range of hashes, so with
     * a stable order a small change moves few flows.
     */
    Map<RouterId, Integer> weights() {
        Map<RouterId, Integer> weights = new TreeMap<>();
        hops.forEach((router, hop) -> weights.put(router, (int) Math.round(hop.share * WEIGHTS)));
        weights.values().removeIf(weight -> weight == 0);
        return weights;
    }

    /** Chooses a next hop at random by the shares, as the kernel would for a new flow. There must be at least one. */
    RouterId choose(RandomGenerator random) {
        double point = random.nextDouble();
        for (Map.Entry<RouterId, Hop> hop : hops.entrySet()) {
            point -= hop.getValue().share;
            if (point < 0) {
                return hop.getKey();
            }
        }
        return hops.keySet().iterator().next();
    }
}
