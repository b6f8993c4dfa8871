package org.starmesh.lab;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Seeded layouts of nodes that are scattered over a square. The unit of length is the radio range. */
final class Field {
    /** Nodes in range of one that is far from the edges. */
    private static final double DENSITY = 8;

    private static final double RANGES_PER_SECOND = 0.01;
    private static final double CLEAR_RANGE = 0.5;
    private static final double LOSS_AT_FULL_RANGE = 0.7;

    private record Point(double x, double y) {
        double distanceTo(Point other) {
            return Math.hypot(other.x - x, other.y - y);
        }

        Point moved(double distance, Point towards) {
            double share = distance / distanceTo(towards);
            return share >= 1 ? towards : new Point(x + share * (towards.x - x), y + share * (towards.y - y));
        }
    }

    private final int nodes;
    private final double side;
    private final Random random;

    Field(int nodes, Random random) {
        this.nodes = nodes;
        this.side = Math.sqrt(nodes * Math.PI / DENSITY);
        this.random = random;
    }

    /** Random waypoint without pauses: the layout at the start of each second. */
    List<Layout> moving(int seconds) {
        List<Point> places =
                new ArrayList<>(Stream.generate(this::anywhere).limit(nodes).toList());
        List<Point> waypoints = new ArrayList<>(places);
        List<Layout> layouts = new ArrayList<>();
        while (layouts.size() < seconds) {
            layouts.add(inRange(places));
            for (int node = 0; node < nodes; node++) {
                if (places.get(node).equals(waypoints.get(node))) {
                    waypoints.set(node, anywhere());
                }
                places.set(node, places.get(node).moved(RANGES_PER_SECOND, waypoints.get(node)));
            }
        }
        return layouts;
    }

    /**
     * A connected mesh, grown as a community's is: each node joins within range of an earlier one. Loss rises with
     * distance, and differs between the two directions.
     */
    Layout lossy() {
        List<Point> places = new ArrayList<>(List.of(anywhere()));
        while (places.size() < nodes) {
            Point candidate = anywhere();
            if (places.stream().anyMatch(place -> place.distanceTo(candidate) < 1)) {
                places.add(candidate);
            }
        }
        Map<Layout.Link, Loss> links = new HashMap<>();
        for (Pair pair : Pair.all(nodes)) {
            double distance = places.get(pair.from()).distanceTo(places.get(pair.to()));
            if (distance < 1) {
                double fade = Math.max(0, (distance - CLEAR_RANGE) / (1 - CLEAR_RANGE));
                double loss = LOSS_AT_FULL_RANGE * fade * (0.75 + 0.5 * random.nextDouble());
                links.put(
                        new Layout.Link(pair.from(), pair.to(), 0),
                        Loss.withMacRetries(Math.round(loss * 100) / 100.0));
            }
        }
        return new Layout(nodes, links);
    }

    private Layout inRange(List<Point> places) {
        return Layout.where(nodes, (a, b) -> places.get(a).distanceTo(places.get(b)) < 1);
    }

    private Point anywhere() {
        return new Point(side * random.nextDouble(), side * random.nextDouble());
    }
}
