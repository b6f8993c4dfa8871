package org.starmesh.lab.layout;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/** Who hears whom, and how well. Nodes are numbered from 0. Immutable. */
public record MeshLayout(int nodes, Map<DirectedLink, Loss> links) {
    /** Every node takes one of the 1,023 interfaces that a Linux bridge can hold. */
    public static final int MAX_NODES = 1000;

    /** One direction of a link. Each medium is a channel of its own, reached through an interface of its own. */
    public record DirectedLink(int from, int to, int medium) {}

    public MeshLayout {
        links = Map.copyOf(links);
    }

    public static MeshLayout unlinked(int nodes) {
        return new MeshLayout(nodes, Map.of());
    }

    public static MeshLayout line(int nodes) {
        return grid(nodes, nodes);
    }

    public static MeshLayout ring(int nodes) {
        return line(nodes).with(nodes - 1, 0, Loss.NONE);
    }

    /** A grid in which each node hears the four next to it. It is filled row by row, and the last row may be short. */
    static MeshLayout grid(int nodes, int columns) {
        return where(nodes, (a, b) -> b - a == columns || (b - a == 1 && b % columns != 0));
    }

    /** The grid that is nearest to a square. */
    public static MeshLayout square(int nodes) {
        return grid(nodes, (int) Math.ceil(Math.sqrt(nodes)));
    }

    /** Says whether two nodes hear each other. It is asked once for each pair, with the lower number first. */
    public interface InRange {
        boolean test(int a, int b);
    }

    public static MeshLayout where(int nodes, InRange inRange) {
        Map<DirectedLink, Loss> links = new HashMap<>();
        for (int b = 0; b < nodes; b++) {
            for (int a = 0; a < b; a++) {
                if (inRange.test(a, b)) {
                    links.put(new DirectedLink(a, b, 0), Loss.NONE);
                    links.put(new DirectedLink(b, a, 0), Loss.NONE);
                }
            }
        }
        return new MeshLayout(nodes, links);
    }

    public MeshLayout with(int a, int b, Loss loss) {
        return with(new DirectedLink(a, b, 0), loss).with(new DirectedLink(b, a, 0), loss);
    }

    public MeshLayout with(DirectedLink link, Loss loss) {
        Map<DirectedLink, Loss> changed = new HashMap<>(links);
        changed.put(link, loss);
        return new MeshLayout(nodes, changed);
    }

    public MeshLayout withEveryLink(Loss loss) {
        Map<DirectedLink, Loss> changed = new HashMap<>(links);
        changed.replaceAll((link, old) -> loss);
        return new MeshLayout(nodes, changed);
    }

    /** Without the links between two nodes, on every medium. */
    public MeshLayout without(int a, int b) {
        Map<DirectedLink, Loss> changed = new HashMap<>(links);
        changed.keySet().removeIf(link -> Pair.bothWays(a, b).contains(new Pair(link.from(), link.to())));
        return new MeshLayout(nodes, changed);
    }

    /** The media on which a node has links, in order. A node without links is on medium 0. */
    public int[] mediaOf(int node) {
        int[] media = links.keySet().stream()
                .filter(link -> link.from() == node || link.to() == node)
                .mapToInt(DirectedLink::medium)
                .distinct()
                .sorted()
                .toArray();
        return media.length == 0 ? new int[] {0} : media;
    }

    /** The fewest hops to each node; infinity where no path leads. */
    public double[] hopsFrom(int source) {
        return distancesFrom(source, (distance, unicastLoss) -> distance + 1);
    }

    /** The share of packets that the best single path delivers. */
    public double bestDelivery(Pair pair) {
        return Math.exp(-distancesFrom(pair.from(), (distance, loss) -> distance - Math.log1p(-loss))[pair.to()]);
    }

    /** The number of pairs of nodes that are linked in only one of the two layouts. */
    public long changesTo(MeshLayout other) {
        return (missingFrom(other) + other.missingFrom(this)) / 2;
    }

    private long missingFrom(MeshLayout other) {
        return links.keySet().stream()
                .filter(link -> !other.links.containsKey(link))
                .count();
    }

    /**
     * Runs Bellman-Ford. {@code extend} gives the distance of a path, from its distance so far and the unicast loss of
     * its next link.
     */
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
