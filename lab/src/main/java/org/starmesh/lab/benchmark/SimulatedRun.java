package org.starmesh.lab.benchmark;

import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.SimulatorLayouts;
import org.starmesh.lab.measure.Figures;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.Simulation;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.Scenario;

/** Repeats a benchmark's mesh, movement and flows in the simulator, to check the simulator against real daemons. */
final class SimulatedRun {

    private static final int PAYLOAD_BYTES = 64;
    /** About as long as real daemons take to start and to pass the lab's first check. */
    private static final int START_SECONDS = 10;

    private SimulatedRun() {}

    /**
     * Simulates one layout for each second. {@code delivery} names the statistic that corresponds to the benchmark's
     * own delivered share.
     */
    static Figures run(
            Mode mode, List<MeshLayout> layouts, List<Pair> flows, double rate, int settleSeconds, Statistic delivery) {
        Scenario scenario = new Scenario(
                new Replay(layouts),
                SimulatorLayouts.VETH,
                flows.stream()
                        .map(flow -> org.starmesh.sim.scenario.TrafficPattern.steady(
                                flow.from(), flow.to(), rate, PAYLOAD_BYTES))
                        .toList(),
                List.of(),
                1000L * (START_SECONDS + settleSeconds),
                1000L * layouts.size(),
                Settings.DEFAULT_DRIFT);
        RunResult result = Simulation.run(scenario, SimulatedMode.of(mode), 1, _millis -> {});
        return new Figures()
                .add("simulated_delivered_percent", result.get(delivery), 1)
                .add("simulated_control_bytes_per_node_s", result.get(Statistic.CONTROL_BYTES_PER_NODE_S), 1);
    }

    private record Replay(List<MeshLayout> layouts) implements org.starmesh.sim.scenario.NodeLayout {
        @Override
        public List<String> names() {
            return org.starmesh.sim.scenario.NodeLayout.numbered(layouts.get(0).nodes());
        }

        @Override
        public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
            return millis -> linksOf(layouts.get((int) (millis / 1000)));
        }

        private static List<RadioLink> linksOf(MeshLayout layout) {
            return layout.links().keySet().stream()
                    .map(link -> RadioLink.between(
                            link.from(),
                            link.to(),
                            delivery(layout, link.from(), link.to()),
                            delivery(layout, link.to(), link.from())))
                    .distinct()
                    .sorted(Comparator.comparingInt(RadioLink::key))
                    .toList();
        }

        private static double delivery(MeshLayout layout, int from, int to) {
            Loss loss = layout.links().get(new MeshLayout.DirectedLink(from, to, 0));
            return loss == null ? 0 : 1 - loss.broadcast();
        }
    }
}
