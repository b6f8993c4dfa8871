package org.starmesh.lab.layout;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A sender and a receiver, by node number. */
public record Pair(int from, int to) {
    public static List<Pair> bothWays(int a, int b) {
        return List.of(new Pair(a, b), new Pair(b, a));
    }

    public static List<Pair> among(int... nodes) {
        return IntStream.of(nodes)
                .boxed()
                .flatMap(from -> IntStream.of(nodes).filter(to -> to != from).mapToObj(to -> new Pair(from, to)))
                .toList();
    }

    public static List<Pair> all(int nodes) {
        return among(IntStream.range(0, nodes).toArray());
    }

    public static List<Pair> random(int count, int nodes, Random random) {
        return Stream.generate(() -> {
                    int from = random.nextInt(nodes);
                    return new Pair(from, (from + 1 + random.nextInt(nodes - 1)) % nodes);
                })
                .limit(count)
                .toList();
    }
}
