package org.starmesh.sim.scenario;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * The random waypoint model: each node pauses, walks towards a random point, and repeats that.
 *
 * @param speed in metres per second, drawn for each leg
 * @param legSeconds if finite, each leg lasts this long and has a random direction; otherwise it leads to a point
 *     anywhere in the field
 */
public record RandomWaypoint(int nodes, Area area, UniformRange speed, double pauseSeconds, UniformRange legSeconds)
        implements NodeLayout {
    public static final UniformRange WHOLE_LEGS = UniformRange.exactly(Double.POSITIVE_INFINITY);

    private static final int PAIRS_SAMPLED = 100_000;
    /** At most this share of all pairs is in range, so that even a mesh of a few nodes needs several hops. */
    private static final double MAX_IN_RANGE = 0.6;

    private static final double MIN_LEG_SECONDS = 0.1;
    private static final int MAX_DIRECTIONS = 100;

    /** Where the nodes are. */
    public sealed interface Area {}

    /** A field of this size in metres, over which the nodes start evenly spread. */
    public record Rectangle(double width, double height) implements Area {}

    /** The square in which a node has this many neighbors on average, from the start. */
    public record Neighbors(double count) implements Area {}

    private record Point(double x, double y) {
        static Point in(Rectangle field, RandomGenerator random) {
            return new Point(field.width() * random.nextDouble(), field.height() * random.nextDouble());
        }

        double distanceTo(Point other) {
            return Leg.length(other.x - x, other.y - y);
        }

        Point towards(Point other, double share) {
            return new Point(x + share * (other.x - x), y + share * (other.y - y));
        }
    }

    @Override
    public List<String> names() {
        return NodeLayout.numbered(nodes);
    }

    @Override
    public LongFunction<List<RadioLink>> start(RadioSettings radio, RandomGenerator random) {
        Rectangle field = area instanceof Neighbors wanted ? squareFor(wanted, radio.range()) : (Rectangle) area;
        List<Iterator<Leg>> legs = new ArrayList<>();
        for (int node = 0; node < nodes; node++) {
            // With a generator of its own, a node's path does not depend on the length of the run.
            RandomGenerator own = new SplittableRandom(random.nextLong());
            Way way = firstWay(field, own);
            Stream<Leg> walk = Stream.generate(new Walk(field, way, own)::next);
            Leg first = Leg.jump(0, way.place().x(), way.place().y());
            legs.add(Stream.concat(Stream.of(first), speed.max() == 0 ? Stream.of() : walk)
                    .iterator());
        }
        return new Mobility(legs, radio)::advanceTo;
    }

    /** Samples the distances in a unit square, and scales it so that the wanted share of them is in range. */
    private Rectangle squareFor(Neighbors wanted, double range) {
        RandomGenerator random = new SplittableRandom(0);
        Rectangle unit = new Rectangle(1, 1);
        double[] distances = new double[PAIRS_SAMPLED];
        Arrays.setAll(
                distances,
                _i -> firstWay(unit, random)
                        .place()
                        .distanceTo(firstWay(unit, random).place()));
        Arrays.sort(distances);
        double inRange = Math.min(MAX_IN_RANGE, wanted.count() / (nodes - 1));
        double side = range / distances[(int) (inRange * PAIRS_SAMPLED)];
        return new Rectangle(side, side);
    }

    /**
     * Draws where a node starts. In the steady state a leg holds walkers in proportion to its length, so they crowd the
     * middle of the field. Starting in that state keeps the density the same throughout the run.
     */
    private Way firstWay(Rectangle field, RandomGenerator random) {
        boolean isUnderWay = area instanceof Neighbors && speed.max() > 0 && legSeconds.equals(WHOLE_LEGS);
        while (true) {
            Way whole = new Way(Point.in(field, random), Point.in(field, random));
            if (!isUnderWay) {
                return whole;
            } else if (random.nextDouble() * Leg.length(field.width(), field.height())
                    < whole.place().distanceTo(whole.goal())) {
                return new Way(whole.place().towards(whole.goal(), random.nextDouble()), whole.goal());
            }
        }
    }

    private record Way(Point place, Point goal) {}

    private final class Walk {
        private final Rectangle field;
        private final RandomGenerator random;
        private Point place;
        private Point goal;
        private double seconds;

        Walk(Rectangle field, Way first, RandomGenerator random) {
            this.field = field;
            place = first.place();
            goal = first.goal();
            this.random = random;
        }

        Leg next() {
            double metresPerSecond = speed.draw(random);
            Point end = legSeconds.equals(WHOLE_LEGS)
                    ? goal
                    : nearby(metresPerSecond * legSeconds.draw(random)).orElse(goal);
            double leaves = seconds + pauseSeconds;
            seconds = leaves + Math.max(place.distanceTo(end) / metresPerSecond, MIN_LEG_SECONDS);
            place = end;
            goal = Point.in(field, random);
            return new Leg(leaves, end.x(), end.y(), metresPerSecond);
        }

        /**
         * Draws a point at this distance, in a random direction and inside the field; empty if none is found. Short
         * legs towards points anywhere in the field would gather all the nodes in the middle.
         */
        private Optional<Point> nearby(double metres) {
            for (int tries = 0; tries < MAX_DIRECTIONS; tries++) {
                double angle = 2 * Math.PI * random.nextDouble();
                Point end = new Point(
                        place.x() + metres * StrictMath.cos(angle), place.y() + metres * StrictMath.sin(angle));
                if (end.x() >= 0 && end.x() <= field.width() && end.y() >= 0 && end.y() <= field.height()) {
                    return Optional.of(end);
                }
            }
            return Optional.empty();
        }
    }
}
