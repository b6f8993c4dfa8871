package org.starmesh.lab.layout;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Where the nodes of a mesh on 802.11 stand, in metres. */
public record Places(List<Point> points) {
    /** Over 90% of broadcasts cross this distance. A link that is no longer counts as reliable. */
    static final double RELIABLE_RANGE_METRES = 130;

    private static final double SPACING_METRES = 95;
    private static final double ELONGATION = 1.5;
    private static final double HALL_METRES = 80;
    private static final double METRES_PER_SECOND = 3;
    private static final double ARRIVED_METRES = 4;

    public Places {
        points = List.copyOf(points);
    }

    /** Nodes about 100 m apart on a rectangle, and connected by reliable links. */
    public static Places scattered(int nodes, Random random) {
        double side = SPACING_METRES * Math.sqrt(nodes);
        while (true) {
            Places places = anywhere(nodes, side * ELONGATION, side / ELONGATION, random);
            if (DoubleStream.of(places.reliableLinks().hopsFrom(0)).allMatch(Double::isFinite)) {
                return places;
            }
        }
    }

    /** Like {@link #scattered}, with at least one pair that has no reliable link. */
    public static Places overSeveralHops(int nodes, Random random) {
        Places places;
        do {
            places = scattered(nodes, random);
        } while (places.farPairs().isEmpty());
        return places;
    }

    /** Nodes so close together that every pair has a reliable link. */
    public static Places hall(int nodes, Random random) {
        return anywhere(nodes, HALL_METRES, HALL_METRES, random);
    }

    public int nodes() {
        return points.size();
    }

    public double metres(int a, int b) {
        return points.get(a).distanceTo(points.get(b));
    }

    public MeshLayout reliableLinks() {
        return MeshLayout.where(nodes(), (a, b) -> metres(a, b) <= RELIABLE_RANGE_METRES);
    }

    /** The pairs that have no reliable link. */
    List<Pair> farPairs() {
        return Pair.all(nodes()).stream()
                .filter(pair -> metres(pair.from(), pair.to()) > RELIABLE_RANGE_METRES)
                .toList();
    }

    /** Draws from {@link #farPairs()}, which must not be empty. A pair repeats only if there are too few. */
    public List<Pair> farPairs(int count, Random random) {
        List<Pair> far = new ArrayList<>(farPairs());
        Collections.shuffle(far, random);
        return IntStream.range(0, count).mapToObj(i -> far.get(i % far.size())).toList();
    }

    /** Moves the nodes by the random waypoint model, and returns their places at the start of each second. */
    public List<Places> walk(int seconds, Random random) {
        List<Point> goals = new ArrayList<>(scattered(nodes(), random).points);
        List<Point> now = new ArrayList<>(points);
        List<Places> steps = new ArrayList<>();
        while (steps.size() < seconds) {
            steps.add(new Places(now));
            for (int node = 0; node < nodes(); node++) {
                while (now.get(node).distanceTo(goals.get(node)) < ARRIVED_METRES) {
                    goals.set(node, nearSomeNode(random));
                }
                now.set(node, now.get(node).toward(goals.get(node), METRES_PER_SECOND));
            }
        }
        return steps;
    }

    /** Goals near the starting places keep the mesh from drawing together in the middle. */
    private Point nearSomeNode(Random random) {
        Point start = points.get(random.nextInt(nodes()));
        return new Point(start.x() + random.nextDouble(5, 40), start.y() + random.nextDouble(5, 40));
    }

    private static Places anywhere(int nodes, double width, double depth, Random random) {
        return new Places(Stream.generate(() -> new Point(random.nextDouble(width), random.nextDouble(depth)))
                .limit(nodes)
                .toList());
    }
}
