package org.starmesh.lab.layout;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.starmesh.lab.machine.LabException;
import org.starmesh.sim.command.input.MapDraft;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.RandomWaypoint;
import org.starmesh.text.Failure;

/** Makes layouts with the simulator's code, so that both read the same maps and move nodes in the same way. */
public final class SimulatorLayouts {
    /**
     * The lab's links as the simulator's radios: practically unlimited in rate, with no contention and no MAC feedback.
     */
    public static final RadioSettings VETH =
            new RadioSettings(RadioSettings.Model.SIMPLE, 1, 0, 0, 10_000, 1000, Loss.MAC_TRIES - 1, false, false);

    private SimulatorLayouts() {}

    /** The layout at the start of each second. The unit of length is the radio range. */
    static List<MeshLayout> bySecond(RandomWaypoint movement, int seconds, RandomGenerator random) {
        LongFunction<List<RadioLink>> links = movement.start(VETH, random);
        return IntStream.range(0, seconds)
                .mapToObj(second -> layoutOf(movement.nodes(), links.apply(1000L * second)))
                .toList();
    }

    public static MeshLayout readMap(Path file) {
        try {
            var map = MapDraft.read(file, warning -> System.err.println("warning: " + warning))
                    .toLayout();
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
}
