package org.starmesh.lab;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/** Who hears whom, and how well. Nodes are numbered from 0. Immutable. */
record Layout(int nodes, Map<Link, Loss> links) {
    /** A Linux bridge has 1,023 ports. */
    static final int MAX_NODES = 1000;

    /** One direction of a link. Each medium is a channel of its own, reached through an interface of its own. */
    record Link(int from, int to, int medium) {}

    Layout {
        links = Map.copyOf(links);
    }

    static Layout unlinked(int nodes) {
        return new Layout(nodes, Map.of());
    }

    static Layout line(int nodes) {
        return grid(nodes, nodes);
    }

    static Layout ring(int nodes) {
        return line(nodes).with(nodes - 1, 0, Loss.NONE);
    }

    /** Filled row by row; the last row may be short. */
    static Layout grid(int nodes, int columns) {
        return where(nodes, (a, b) -> b - a == columns || (b - a == 1 && b % columns != 0));
    }

    /** The grid that is nearest to a square. */
    static Layout square(int nodes) {
        return grid(nodes, (int) Math.ceil(Math.sqrt(nodes)));
    }

    /** Which nodes hear each other; asked once for each pair, the lower number first. */
    interface InRange {
        boolean test(int a, int b);
    }

    static Layout where(int nodes, InRange inRange) {
        Map<Link, Loss> links = new HashMap<>();
        for (int b = 0; b < nodes; b++) {
            for (int a = 0; a < b; a++) {
                if (inRange.test(a, b)) {
                    links.put(new Link(a, b, 0), Loss.NONE);
                    links.put(new Link(b, a, 0), Loss.NONE);
                }
            }
        }
        return new Layout(nodes, links);
    }

    Layout with(int a, int b, Loss loss) {
        return with(new Link(a, b, 0), loss).with(new Link(b, a, 0), loss);
    }

    Layout with(Link link, Loss loss) {
        Map<Link, Loss> changed = new HashMap<>(links);
        changed.put(link, loss);
        return new Layout(nodes, changed);
    }

    Layout withEveryLink(Loss loss) {
        Map<Link, Loss> changed = new HashMap<>(links);
        changed.replaceAll((link, old) -> loss);
        return new Layout(nodes, changed);
    }

    /** Without the links between two nodes, on every medium. */
    Layout without(int a, int b) {
        Map<Link, Loss> changed = new HashMap<>(links);
        changed.keySet().removeIf(link -> Pair.bothWays(a, b).contains(new Pair(link.from(), link.to())));
        return new Layout(nodes, changed);
    }

    /** The media on which a node has links, in order; the first medium for a node with none. */
    int[] mediaOf(int node) {
        int[] media = links.keySet().stream()
                .filter(link -> link.from() == node || link.to() == node)
                .mapToInt(Link::medium)
                .distinct()
                .sorted()
                .toArray();
        return media.length == 0 ? new int[] {0} : media;
    }

    /** The fewest hops to each node; infinity where no path leads. */
    double[] hopsFrom(int source) {
        return distancesFrom(source, (distance, unicastLoss) -> distance + 1);
    }

    /** The share of packets that the best single path delivers. */
    double bestDelivery(Pair pair) {
        return Math.exp(-distancesFrom(pair.from(), (distance, loss) -> distance - Math.log1p(-loss))[pair.to()]);
    }

    /** How many pairs of nodes gain or lose their link on the way to the other layout. */
    long changesTo(Layout other) {
        return (missingFrom(other) + other.missingFrom(this)) / 2;
    }

    private long missingFrom(Layout other) {
        return links.keySet().stream()
                .filter(link -> !other.links.containsKey(link))
                .count();
    }

    /** Bellman-Ford, where {@code extend} takes a distance and the next link's unicast loss. */
    private double[] distancesFrom(int source, DoubleBinaryOperator extend) {
        double[] distance = new double[nodes];
        Arrays.fill(distance, Double.POSITIVE_INFINITY);
        distance[source] = 0;
        double[] before;
        do {
            before = distance.clone();
            links.forEach((link, loss) -> distance[link.to()] =
                    Math.min(distance[link.to()], extend.applyAsDouble(distance[link.from()], loss.unicast())));
        } while (!Arrays.equals(before, distance));
        return distance;
    }
}
