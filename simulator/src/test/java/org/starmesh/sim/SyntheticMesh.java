package org.starmesh.sim;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.starmesh.core.RouterId;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.SourceTree;

/** A mesh too large to simulate quickly: a grid with diagonals and random costs, with router 0 near its middle. */
final class SyntheticMesh {
    private record Reached(int router, int parent, int cost, int distance) {}

    private final List<Map<Integer, Integer>> costs = new ArrayList<>();

    /** Routers 1 to {@code neighbors} are the neighbors of router 0. */
    SyntheticMesh(int size, int neighbors, SplittableRandom random) {
        int side = (int) Math.sqrt(size);
        int first = neighbors + 1;
        IntStream.range(0, size).forEach(router -> costs.add(new TreeMap<>()));
        for (int router = first; router < size; router++) {
            int column = (router - first) % side;
            for (int back :
                    new int[] {column > 0 ? 1 : 0, side, column > 0 ? side + 1 : 0, column < side - 1 ? side - 1 : 0}) {
                if (back > 0 && router - back >= first) {
                    join(router, router - back, random.nextInt(16, 48));
                }
            }
        }
        int middle = first + side * (side / 2) + side / 2;
        for (int neighbor = 1; neighbor <= neighbors; neighbor++) {
            join(0, neighbor, 16);
            join(neighbor, middle + (neighbor % 3 - 1) * 2 + (neighbor / 3 - 1) * 2 * side, 16);
        }
    }

    static RouterId id(int router) {
        return new RouterId(0x0a000001 + router);
    }

    /** The shortest-path tree, without the link into {@code avoided} that it would otherwise use. */
    SourceTree tree(int root, LinkState avoided) {
        List<LinkState> links = new ArrayList<>();
        boolean[] done = new boolean[costs.size()];
        PriorityQueue<Reached> frontier = new PriorityQueue<>(Comparator.comparingInt(Reached::distance));
        frontier.add(new Reached(root, -1, 0, 0));
        while (!frontier.isEmpty()) {
            Reached next = frontier.remove();
            LinkState link = new LinkState(id(next.parent()), id(next.router()), next.cost(), 1);
            if (!done[next.router()] && !link.equals(avoided)) {
                done[next.router()] = true;
                if (next.parent() >= 0) {
                    links.add(link);
                }
                costs.get(next.router())
                        .forEach((to, cost) ->
                                frontier.add(new Reached(to, next.router(), cost, next.distance() + cost)));
            }
        }
        return SourceTree.of(id(root), links);
    }

    private void join(int a, int b, int cost) {
        costs.get(a).put(b, cost);
        costs.get(b).put(a, cost);
    }
}
