package org.starmesh.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;

/** Moves the nodes of a network across a square, and links those within radio range, which is the unit of length. */
final class RandomWaypoint {
    private static final long STEP_MILLIS = 1000;

    private record Point(double x, double y) {
        double distanceTo(Point other) {
            return Math.hypot(x - other.x, y - other.y);
        }
    }

    private final Network network;
    private final RandomGenerator random;
    private final double side;
    private final List<Point> places = new ArrayList<>();
    private final List<Point> goals = new ArrayList<>();

    /** Away from the edges, each node has about this many neighbors. */
    RandomWaypoint(Network network, double neighbors) {
        this.network = network;
        random = network.splitRandom();
        side = Math.sqrt(network.nodes().size() * Math.PI / neighbors);
        for (int i = 0; i < network.nodes().size(); i++) {
            places.add(anywhere());
            goals.add(anywhere());
        }
        relink();
    }

    void start(double rangesPerSecond) {
        network.clock.after(STEP_MILLIS, () -> {
            double step = rangesPerSecond * STEP_MILLIS / 1000;
            for (int i = 0; i < places.size(); i++) {
                Point at = places.get(i);
                while (at.distanceTo(goals.get(i)) <= step) {
                    goals.set(i, anywhere());
                }
                Point goal = goals.get(i);
                double share = step / at.distanceTo(goal);
                places.set(i, new Point(at.x() + share * (goal.x() - at.x()), at.y() + share * (goal.y() - at.y())));
            }
            relink();
            start(rangesPerSecond);
        });
    }

    /** The fewest hops between two nodes now, or empty if they are not connected. */
    OptionalInt hops(int from, int to) {
        int[] hops = new int[places.size()];
        Arrays.fill(hops, -1);
        hops[from] = 0;
        for (Deque<Integer> frontier = new ArrayDeque<>(List.of(from)); !frontier.isEmpty(); ) {
            int at = frontier.remove();
            for (int next = 0; next < hops.length; next++) {
                if (hops[next] < 0 && inRange(at, next)) {
                    hops[next] = hops[at] + 1;
                    frontier.add(next);
                }
            }
        }
        return hops[to] < 0 ? OptionalInt.empty() : OptionalInt.of(hops[to]);
    }

    private void relink() {
        for (int a = 0; a < places.size(); a++) {
            for (int b = 0; b < a; b++) {
                if (inRange(a, b)) {
                    network.link(a, b);
                } else {
                    network.cut(a, b);
                }
            }
        }
    }

    private boolean inRange(int a, int b) {
        return places.get(a).distanceTo(places.get(b)) < 1;
    }

    private Point anywhere() {
        return new Point(side * random.nextDouble(), side * random.nextDouble());
    }
}
