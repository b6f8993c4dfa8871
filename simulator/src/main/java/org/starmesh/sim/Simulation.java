package org.starmesh.sim;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Constant;
import org.starmesh.sim.measure.Convergence;
import org.starmesh.sim.measure.Overhead;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.measure.Workload;
import org.starmesh.sim.network.Channel;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.network.SimulatedNode;
import org.starmesh.sim.radio.QueuedMedium;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.Timeline;

/** Runs one scenario in one mode. The same scenario, mode and seed always give the same result. */
public final class Simulation {
    /** How often nodes move. */
    private static final long STEP_MILLIS = 100;

    private static final long START_SPREAD_MILLIS = 1000;
    private static final int MAX_PERIODS = 60;
    /** How soon after an outage a gap in a flow must begin to be put down to it. */
    private static final long AFTERMATH_MILLIS = 10_000;
    /** Time for the last packets to find a route and arrive. */
    private static final long LINGER_MILLIS = Constant.DISCOVERY_QUEUE_TIME.defaultValue() + 2000;

    private final Scenario scenario;
    private final Timeline course;
    private final SimulatedNetwork network;
    private final QueuedMedium radios;
    private final LongConsumer progress;
    private final Map<Outage, List<Integer>> cutOff = new HashMap<>();
    /** What was counted by the routers that have lost power. */
    private Overhead ofTheDead = Overhead.NONE;

    private @Nullable Convergence awaited;
    private double convergedSeconds = Double.NaN;

    private Simulation(Scenario scenario, SimulatedMode routing, long seed, LongConsumer progress) {
        this.scenario = scenario;
        this.progress = progress;
        RandomGenerator random = new SplittableRandom(seed);
        course = new Timeline(scenario, random);
        network = new SimulatedNetwork(scenario.nodes(), random.nextLong());
        radios = QueuedMedium.of(scenario.radio(), network);
        network.air.use(radios);
        if (scenario.radio().macFeedback()) {
            network.air.giveMacFeedback();
        }
        for (SimulatedNode node : network.nodes()) {
            node.use(routing);
            if (routing.hasDrift()) {
                node.configure(settings -> settings.withDrift(scenario.drift()));
            }
            network.clock.after(random.nextLong(START_SPREAD_MILLIS), () -> {
                if (node.isPowered() && !node.isRunning()) {
                    node.start();
                }
            });
        }
        course.advanceTo(-1).forEach(this::tune);
        awaited = routing.isOnDemand() ? null : new Convergence(network, course.graph());
    }

    /** The listener is told each step's milliseconds, which add up to the warm-up and the run. */
    public static RunResult run(Scenario scenario, SimulatedMode routing, long seed, LongConsumer progress) {
        return new Simulation(scenario, routing, seed, progress).run();
    }

    private RunResult run() {
        while (network.now() < scenario.warmupMillis()) {
            step(scenario.warmupMillis() - network.now());
        }
        long periodMillis = 1000 * ((scenario.millis() - 1) / 1000 / MAX_PERIODS + 1);
        long firstLinks = course.linkChanges();
        long firstDrops = radios.queueDrops();
        NavigableMap<Long, Overhead> overhead = new TreeMap<>(Map.of(0L, overheadSoFar()));
        Workload workload = new Workload(network, course);
        double neighborMillis = 0;
        for (long millis = 0; millis < scenario.millis(); ) {
            change(millis);
            long nextMove = millis - millis % STEP_MILLIS + STEP_MILLIS;
            long taken =
                    step(Math.min(Math.min(nextMove, course.nextOutageChangeMillis()), scenario.millis()) - millis);
            neighborMillis += taken * course.graph().meanNeighbors();
            millis += taken;
            if (millis % periodMillis == 0 || millis == scenario.millis()) {
                overhead.put(millis, overheadSoFar());
            }
        }
        network.runFor(LINGER_MILLIS);

        Map<Statistic, Double> figures = new EnumMap<>(Statistic.class);
        overhead.lastEntry()
                .getValue()
                .minus(overhead.firstEntry().getValue())
                .addFigures(figures, scenario.nodes() * (scenario.millis() / 1000.0));
        workload.addFigures(figures, scenario.millis());
        figures.put(Statistic.LINK_CHANGES, (double) (course.linkChanges() - firstLinks));
        figures.put(Statistic.MEAN_NEIGHBORS, neighborMillis / scenario.millis());
        figures.put(Statistic.CONVERGED_S, convergedSeconds);
        figures.put(Statistic.LOOPED_PACKETS, (double) network.data.loopedPackets());
        figures.put(Statistic.QUEUE_DROPS, (double) (radios.queueDrops() - firstDrops));
        return new RunResult(
                figures,
                periods(overhead, workload, periodMillis),
                workload.delayPercentiles(),
                workload.pairs(),
                scenario.outages().stream()
                        .map(outage -> consequence(outage, workload))
                        .toList());
    }

    private long step(long leftMillis) {
        long millis = Math.min(STEP_MILLIS, leftMillis);
        network.runFor(millis);
        // Nobody reads them, and a long run would fill the memory.
        network.nodes().forEach(node -> node.log().clear());
        if (awaited != null && awaited.isReached()) {
            awaited = null;
            convergedSeconds = network.now() / 1000.0;
        }
        progress.accept(millis);
        return millis;
    }

    private void change(long millis) {
        List<Outage> turning = course.outagesChangingAt(millis);
        List<Outage> beginning =
                turning.stream().filter(outage -> outage.fromMillis() == millis).toList();
        List<Integer> together =
                beginning.isEmpty() ? List.of() : course.graph().components().get(0);
        long changesBefore = course.linkChanges();
        course.advanceTo(millis).forEach(this::tune);
        if (course.linkChanges() > changesBefore) {
            awaited = null;
        }
        turning.forEach(outage -> switchPower(outage.node()));
        if (!beginning.isEmpty()) {
            List<Integer> parted = partedFrom(together);
            beginning.forEach(outage -> cutOff.put(outage, parted));
        }
    }

    private void tune(RadioLink link) {
        network.oneWay(link.a(), link.b(), link.forward() == 0 ? null : Channel.radio(link.forward()));
        network.oneWay(link.b(), link.a(), link.reverse() == 0 ? null : Channel.radio(link.reverse()));
        network.setPace(link.a(), link.b(), link.speedAndDelay());
    }

    private void switchPower(int index) {
        SimulatedNode node = network.node(index);
        if (course.isOff(index) && node.isPowered()) {
            ofTheDead = ofTheDead.plus(Overhead.of(node));
            node.powerOff();
        } else if (!course.isOff(index) && !node.isPowered()) {
            node.start();
        }
    }

    private List<Integer> partedFrom(List<Integer> together) {
        Set<Integer> parted = new TreeSet<>(together);
        parted.removeIf(course::isOff);
        course.graph().components().stream()
                .filter(part -> part.stream().anyMatch(parted::contains))
                .findFirst()
                .ifPresent(largest -> largest.forEach(parted::remove));
        return List.copyOf(parted);
    }

    private RunResult.OutageEffect consequence(Outage outage, Workload workload) {
        return new RunResult.OutageEffect(
                outage,
                cutOff.getOrDefault(outage, List.of()),
                workload.longestOutageSeconds(outage.fromMillis(), outage.fromMillis() + AFTERMATH_MILLIS));
    }

    private Overhead overheadSoFar() {
        return Overhead.of(network).plus(ofTheDead);
    }

    private static List<RunResult.Period> periods(
            NavigableMap<Long, Overhead> overhead, Workload workload, long periodMillis) {
        long[] sent = new long[overhead.size()];
        long[] delivered = new long[overhead.size()];
        workload.countByPeriod(periodMillis, sent, delivered);
        List<RunResult.Period> periods = new ArrayList<>();
        overhead.tailMap(0L, false).forEach((end, total) -> {
            Overhead own = total.minus(overhead.lowerEntry(end).getValue());
            periods.add(new RunResult.Period(
                    end, own.updates(), own.bytes(), sent[periods.size()], delivered[periods.size()]));
        });
        return periods;
    }
}
