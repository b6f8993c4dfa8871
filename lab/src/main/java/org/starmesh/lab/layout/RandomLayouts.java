package org.starmesh.lab.layout;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.starmesh.sim.scenario.RandomWaypoint;
import org.starmesh.sim.scenario.UniformRange;

/** Seeded layouts of nodes that are scattered over a square. The unit of length is the radio range. */
public final class RandomLayouts {
    /** The mean number of nodes in range of a node that is far from the edges. */
    private static final double DENSITY = 8;

    private static final double RANGES_PER_SECOND = 0.01;
    private static final double CLEAR_RANGE = 0.5;
    private static final double LOSS_AT_FULL_RANGE = 0.7;

    private final int nodes;
    private final double side;
    private final Random random;

    public RandomLayouts(int nodes, Random random) {
        this.nodes = nodes;
        this.side = Math.sqrt(nodes * Math.PI / DENSITY);
        this.random = random;
    }

    /**
     * Moves the nodes by the random waypoint model without pauses, and returns the layout at the start of each second.
     */
    public List<MeshLayout> moving(int seconds) {
        RandomWaypoint movement = new RandomWaypoint(
                nodes,
                new RandomWaypoint.Rectangle(side, side),
                UniformRange.exactly(RANGES_PER_SECOND),
                0,
                RandomWaypoint.WHOLE_LEGS);
        return SimulatorLayouts.bySecond(movement, seconds, random);
    }

    /**
     * A connected mesh, grown as community networks grow: each node joins within range of an earlier one. Loss rises
     * with distance, and differs between the two directions.
     */
    public MeshLayout lossy() {
        List<Point> places = new ArrayList<>(List.of(anywhere()));
        while (places.size() < nodes) {
            Point candidate = anywhere();
            if (places.stream().anyMatch(place -> place.distanceTo(candidate) < 1)) {
                places.add(candidate);
            }
        }
        Map<MeshLayout.DirectedLink, Loss> links = new HashMap<>();
        for (Pair pair : Pair.all(nodes)) {
            double distance = places.get(pair.from()).distanceTo(places.get(pair.to()));
            if (distance < 1) {
                double fade = Math.max(0, (distance - CLEAR_RANGE) / (1 - CLEAR_RANGE));
                double loss = LOSS_AT_FULL_RANGE * fade * (0.75 + 0.5 * random.nextDouble());
                links.put(
                        new MeshLayout.DirectedLink(pair.from(), pair.to(), 0),
                        Loss.withMacRetries(Math.round(loss * 100) / 100.0));
            }
        }
        return new MeshLayout(nodes, links);
    }

    private Point anywhere() {
        return new Point(side * random.nextDouble(), side * random.nextDouble());
    }
}
