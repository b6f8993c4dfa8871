package org.starmesh.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.starmesh.sim.scenario.Course;
import org.starmesh.sim.scenario.Graph;

/** The data of a run, and the figures about it. */
final class Workload {
    private final List<Sender> senders = new ArrayList<>();
    private float[] delaysMillis = new float[1024];
    private int delivered;
    private long allHops;
    private long deliveredWithPath;
    private long hopsWithPath;
    private long fewestHops;

    /** Time 0 is now. */
    Workload(Network network, Course course) {
        RandomGenerator random = network.splitRandom();
        course.flows().forEach(flow -> senders.add(new Sender(flow, network, course, random, this::arrived)));
    }

    private void arrived(long delayMicros, int hops, int fewest) {
        if (delivered == delaysMillis.length) {
            delaysMillis = Arrays.copyOf(delaysMillis, 2 * delivered);
        }
        delaysMillis[delivered++] = delayMicros / 1000f;
        allHops += hops;
        if (fewest != Graph.NO_PATH) {
            deliveredWithPath++;
            hopsWithPath += hops;
            fewestHops += fewest;
        }
    }

    List<Result.Pair> pairs() {
        Map<List<Integer>, Result.Pair> pairs = new LinkedHashMap<>();
        for (Sender sender : senders) {
            Result.Pair totals = sender.totals();
            pairs.merge(List.of(totals.from(), totals.to()), totals, Result.Pair::plus);
        }
        return List.copyOf(pairs.values());
    }

    List<Double> delayPercentiles() {
        Arrays.sort(delaysMillis, 0, delivered);
        return IntStream.rangeClosed(1, delivered == 0 ? 0 : 100)
                .mapToObj(percent -> (double) delaysMillis[(int) (((long) percent * delivered - 1) / 100)])
                .toList();
    }

    void countByPeriod(long periodMillis, long[] sentIn, long[] deliveredIn) {
        senders.forEach(sender -> sender.countByPeriod(periodMillis, sentIn, deliveredIn));
    }

    double longestOutageSeconds(long fromMillis, long untilMillis) {
        return senders.stream()
                .mapToDouble(sender -> sender.longestOutageSeconds(fromMillis, untilMillis))
                .max()
                .orElse(Double.NaN);
    }

    void addFigures(Map<Metric, Double> figures, long millis) {
        Result.Pair all = pairs().stream().reduce(new Result.Pair(0, 0, 0, 0, 0), Result.Pair::plus);
        figures.put(Metric.SENT_PACKETS, (double) all.sent());
        figures.put(Metric.DELIVERED_PACKETS, (double) delivered);
        figures.put(Metric.DELIVERED_PERCENT, 100.0 * delivered / all.sent());
        figures.put(Metric.REACHABLE_PERCENT, 100.0 * all.reachable() / all.sent());
        figures.put(Metric.DELIVERED_WHEN_REACHABLE_PERCENT, 100.0 * deliveredWithPath / all.reachable());
        figures.put(Metric.LONGEST_OUTAGE_S, longestOutageSeconds(0, millis));
        figures.put(Metric.MEAN_HOPS, (double) allHops / delivered);
        figures.put(Metric.STRETCH, (double) hopsWithPath / fewestHops);
        List<Double> delays = delayPercentiles();
        Map.of(Metric.DELAY_P50_MS, 50, Metric.DELAY_P90_MS, 90, Metric.DELAY_P95_MS, 95, Metric.DELAY_P99_MS, 99)
                .forEach((metric, percent) ->
                        figures.put(metric, delays.isEmpty() ? Double.NaN : delays.get(percent - 1)));
    }
}
