package org.starmesh.lab.benchmark;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.measure.Figures;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.Simulation;
import org.starmesh.sim.command.input.NetJsonFile;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.RandomWaypoint;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;

/** The lab's meshes in the simulator's terms, and back. */
public final class SimulatedRun {
    /** The lab's links have no rate to speak of, no contention and no MAC feedback. */
    private static final RadioSettings VETH =
            new RadioSettings(RadioSettings.Model.SIMPLE, 1, 0, 0, 10_000, 1000, Loss.MAC_TRIES - 1, false, false);

    private static final int PAYLOAD_BYTES = 64;
    /** About as long as real daemons take to start and to pass the lab's first check. */
    private static final int START_SECONDS = 10;

    private SimulatedRun() {}

    /** The layout at the start of each second. The unit of length is the radio range. */
    public static List<MeshLayout> bySecond(RandomWaypoint movement, int seconds, RandomGenerator random) {
        LongFunction<List<RadioLink>> links = movement.start(VETH, random);
        return IntStream.range(0, seconds)
                .mapToObj(second -> layoutOf(movement.nodes(), links.apply(1000L * second)))
                .toList();
    }

    public static MeshLayout readMap(Path file) {
        try {
            var map = NetJsonFile.layoutIn(file, warning -> System.err.println("warning: " + warning));
            if (map.names().size() > MeshLayout.MAX_NODES) {
                throw new LabException(file + " has over " + MeshLayout.MAX_NODES + " nodes");
            }
            return layoutOf(map.names().size(), map.links());
        } catch (Failure failure) {
            throw new LabException(failure.text());
        }
    }

    private static MeshLayout layoutOf(int nodes, List<RadioLink> links) {
        Map<MeshLayout.DirectedLink, Loss> directions = new HashMap<>();
        for (RadioLink link : links) {
            directions.put(new MeshLayout.DirectedLink(link.a(), link.b(), 0), Loss.withMacRetries(1 - link.forward()));
            directions.put(new MeshLayout.DirectedLink(link.b(), link.a(), 0), Loss.withMacRetries(1 - link.reverse()));
        }
        return new MeshLayout(nodes, directions);
    }

    /** There is a layout for each second. The delivery is the simulator's figure that the benchmark's own matches. */
    static Figures run(
            Mode mode, List<MeshLayout> layouts, List<Pair> flows, double rate, int settleSeconds, Statistic delivery) {
        Scenario scenario = new Scenario(
                new Replay(layouts),
                VETH,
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
