package org.starmesh.sim.measure;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.starmesh.core.Address;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.ConnectivityGraph;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Timeline;

/** All the flows of a run, and their statistics. */
public final class Workload {
    /** A gap in a flow that crossed an outage is blamed on it if it begins within this time. */
    private static final long OUTAGE_EFFECT_MILLIS = 1000;

    private final List<FlowSender> senders = new ArrayList<>();
    private final Map<Outage, List<FlowSender>> diverted = new HashMap<>();
    private float[] delaysMillis = new float[1024];
    private int delivered;
    private long allHops;
    private long deliveredWithPath;
    private long hopsWithPath;
    private long fewestHops;

    /** Starts the flows. The clock's present time becomes the scenario's time 0. */
    public Workload(
            SimulatedNetwork network, Timeline timeline, IntFunction<Address> addressOf, RandomGenerator random) {
        timeline.flows()
                .forEach(flow -> senders.add(
                        new FlowSender(flow, addressOf.apply(flow.to()), network, timeline, random, this::arrived)));
    }

    private void arrived(long delayMicros, int hops, int fewest) {
        if (delivered == delaysMillis.length) {
            delaysMillis = Arrays.copyOf(delaysMillis, 2 * delivered);
        }
        delaysMillis[delivered++] = delayMicros / 1000f;
        allHops += hops;
        if (fewest != ConnectivityGraph.NO_PATH) {
            deliveredWithPath++;
            hopsWithPath += hops;
            fewestHops += fewest;
        }
    }

    public List<RunResult.Pair> pairs() {
        Map<List<Integer>, RunResult.Pair> pairs = new LinkedHashMap<>();
        for (FlowSender sender : senders) {
            RunResult.Pair totals = sender.totals();
            pairs.merge(List.of(totals.from(), totals.to()), totals, RunResult.Pair::plus);
        }
        return List.copyOf(pairs.values());
    }

    public List<Double> delayPercentiles() {
        Arrays.sort(delaysMillis, 0, delivered);
        return IntStream.rangeClosed(1, delivered == 0 ? 0 : 100)
                .mapToObj(percent -> (double) delaysMillis[(int) (((long) percent * delivered - 1) / 100)])
                .toList();
    }

    public void countByPeriod(long periodMillis, long[] sentIn, long[] deliveredIn) {
        senders.forEach(sender -> sender.countByPeriod(periodMillis, sentIn, deliveredIn));
    }

    /** Notes the flows that the outage hits. The timeline must have just reached its start. */
    public void outageBegan(Outage outage) {
        diverted.put(
                outage,
                senders.stream().filter(sender -> sender.mustGoRound(outage)).toList());
    }

    /** Other flows lose packets to the radio all the time, so only those that the outage hit are looked at. */
    public double outageSeconds(Outage outage) {
        return diverted.getOrDefault(outage, List.of()).stream()
                .mapToDouble(sender ->
                        sender.longestOutageSeconds(outage.fromMillis(), outage.fromMillis() + OUTAGE_EFFECT_MILLIS))
                .max()
                .orElse(senders.isEmpty() ? Double.NaN : 0);
    }

    private double longestOutageSeconds(long millis) {
        return senders.stream()
                .mapToDouble(sender -> sender.longestOutageSeconds(0, millis))
                .max()
                .orElse(Double.NaN);
    }

    public void addStatistics(Map<Statistic, Double> statistics, long millis) {
        RunResult.Pair all = pairs().stream().reduce(new RunResult.Pair(0, 0, 0, 0, 0), RunResult.Pair::plus);
        statistics.put(Statistic.SENT_PACKETS, (double) all.sent());
        statistics.put(Statistic.DELIVERED_PACKETS, (double) delivered);
        statistics.put(Statistic.DELIVERED_PERCENT, 100.0 * delivered / all.sent());
        statistics.put(Statistic.REACHABLE_PERCENT, 100.0 * all.reachable() / all.sent());
        statistics.put(Statistic.DELIVERED_WHEN_REACHABLE_PERCENT, 100.0 * deliveredWithPath / all.reachable());
        statistics.put(Statistic.LONGEST_OUTAGE_S, longestOutageSeconds(millis));
        statistics.put(Statistic.MEAN_HOPS, (double) allHops / delivered);
        statistics.put(Statistic.STRETCH, (double) hopsWithPath / fewestHops);
        List<Double> delays = delayPercentiles();
        Map.of(
                        Statistic.DELAY_P50_MS,
                        50,
                        Statistic.DELAY_P90_MS,
                        90,
                        Statistic.DELAY_P95_MS,
                        95,
                        Statistic.DELAY_P99_MS,
                        99)
                .forEach((statistic, percent) ->
                        statistics.put(statistic, delays.isEmpty() ? Double.NaN : delays.get(percent - 1)));
    }
}
