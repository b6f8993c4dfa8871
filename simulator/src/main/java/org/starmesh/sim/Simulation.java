package org.starmesh.sim;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Constant;
import org.starmesh.sim.measure.Convergence;
import org.starmesh.sim.measure.CutOffSpells;
import org.starmesh.sim.measure.Overhead;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.measure.Workload;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.network.SimulatedNode;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.Timeline;

/** Runs one scenario in one mode. The same scenario, mode and seed always give the same result. */
public final class Simulation {
    /** Nodes move in steps of this length. */
    private static final long STEP_MILLIS = 100;

    private static final long START_SPREAD_MILLIS = 1000;
    /** The run is divided into at most this many periods of whole seconds, for the plots over time. */
    private static final int MAX_PERIODS = 60;
    /** Time for the last packets to find a route and arrive. */
    private static final long LINGER_MILLIS = Constant.DISCOVERY_QUEUE_TIME.defaultValue() + 2000;

    private final Scenario scenario;
    private final Timeline timeline;
    private final SimulatedNetwork network;
    private final ScenarioNetwork mesh;
    private final Scheduler clock = new Scheduler();
    private final SplittableRandom networkRandom;
    private final LongConsumer progress;
    private final CutOffSpells spells;

    /** Null once the routes have converged or a link has changed, and in an on-demand mode, which never converges. */
    private @Nullable Convergence awaitedConvergence;

    private double convergedSeconds = Double.NaN;

    private Simulation(Scenario scenario, SimulatedMode mode, long seed, LongConsumer progress) {
        this.scenario = scenario;
        this.progress = progress;
        RandomGenerator random = new SplittableRandom(seed);
        timeline = new Timeline(scenario, random);
        spells = new CutOffSpells(timeline, scenario.gateways());
        networkRandom = new SplittableRandom(random.nextLong());
        mesh = new ScenarioNetwork(scenario, mode, clock, networkRandom);
        network = mesh.network;
        for (SimulatedNode node : network.nodes()) {
            clock.after(random.nextLong(START_SPREAD_MILLIS), () -> {
                if (node.isPowered() && !node.isRunning()) {
                    mesh.start(node);
                }
            });
        }
        timeline.advanceTo(-1).forEach(mesh::setLink);
        awaitedConvergence = mode.isOnDemand() ? null : new Convergence(network, timeline.graph());
    }

    /** {@code progress} is given the length of each step in milliseconds. These add up to the warm-up and the run. */
    public static RunResult run(Scenario scenario, SimulatedMode mode, long seed, LongConsumer progress) {
        return new Simulation(scenario, mode, seed, progress).run();
    }

    private RunResult run() {
        while (clock.now() < scenario.warmupMillis()) {
            step(scenario.warmupMillis() - clock.now());
        }
        long periodMillis = 1000 * ((scenario.millis() - 1) / 1000 / MAX_PERIODS + 1);
        long firstLinks = timeline.linkChanges();
        long firstDrops = mesh.queueDropsSoFar();
        NavigableMap<Long, Overhead> overhead = new TreeMap<>(Map.of(0L, mesh.overheadSoFar()));
        Workload workload = new Workload(network, timeline, mesh::addressOf, networkRandom.split());
        double neighborMillis = 0;
        for (long millis = 0; millis < scenario.millis(); ) {
            applyChangesAt(millis, workload);
            long nextMove = millis - millis % STEP_MILLIS + STEP_MILLIS;
            long taken =
                    step(Math.min(Math.min(nextMove, timeline.nextOutageChangeMillis()), scenario.millis()) - millis);
            neighborMillis += taken * timeline.graph().meanNeighbors();
            millis += taken;
            if (millis % periodMillis == 0 || millis == scenario.millis()) {
                overhead.put(millis, mesh.overheadSoFar());
            }
        }
        clock.runFor(LINGER_MILLIS);

        Map<Statistic, Double> statistics = new EnumMap<>(Statistic.class);
        overhead.lastEntry()
                .getValue()
                .minus(overhead.firstEntry().getValue())
                .addStatistics(statistics, scenario.nodes() * (scenario.millis() / 1000.0));
        workload.addStatistics(statistics, scenario.millis());
        statistics.put(Statistic.LINK_CHANGES, (double) (timeline.linkChanges() - firstLinks));
        statistics.put(Statistic.MEAN_NEIGHBORS, neighborMillis / scenario.millis());
        statistics.put(Statistic.CONVERGED_S, convergedSeconds);
        statistics.put(Statistic.LOOPED_PACKETS, (double) network.data.loopedPackets());
        statistics.put(Statistic.QUEUE_DROPS, (double) (mesh.queueDropsSoFar() - firstDrops));
        Map<Outage, List<RunResult.CutOff>> cutOff = spells.finish();
        return new RunResult(
                statistics,
                periods(overhead, workload, periodMillis),
                workload.delayPercentiles(),
                workload.pairs(),
                scenario.outages().stream()
                        .map(outage -> new RunResult.OutageEffect(
                                outage, cutOff.getOrDefault(outage, List.of()), workload.outageSeconds(outage)))
                        .toList());
    }

    /** Runs the network for one step, or for the time that is left if that is less. Returns how long it ran. */
    private long step(long leftMillis) {
        long millis = Math.min(STEP_MILLIS, leftMillis);
        clock.runFor(millis);
        if (awaitedConvergence != null && awaitedConvergence.isReached()) {
            awaitedConvergence = null;
            convergedSeconds = clock.now() / 1000.0;
        }
        progress.accept(millis);
        return millis;
    }

    private void applyChangesAt(long millis, Workload workload) {
        List<Outage> changing = timeline.outagesChangingAt(millis);
        if (!changing.isEmpty()) {
            spells.expectOutageChange();
        }
        long changesBefore = timeline.linkChanges();
        timeline.advanceTo(millis).forEach(mesh::setLink);
        boolean linksChanged = timeline.linkChanges() > changesBefore;
        if (linksChanged) {
            awaitedConvergence = null;
        }
        changing.forEach(outage -> switchPower(outage.node()));
        changing.stream().filter(outage -> outage.fromMillis() == millis).forEach(workload::outageBegan);
        if (!changing.isEmpty()) {
            spells.outagesChanged(changing, millis);
        } else if (linksChanged) {
            spells.nodesMoved(millis);
        }
    }

    private void switchPower(int index) {
        SimulatedNode node = network.node(index);
        if (timeline.isOff(index) && node.isPowered()) {
            mesh.powerOff(node);
        } else if (!timeline.isOff(index) && !node.isPowered()) {
            mesh.start(node);
        }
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
