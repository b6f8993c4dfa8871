package org.starmesh.sim.scenario;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The links that work both ways: the truth against which routing is judged. */
public final class ConnectivityGraph {
    public static final int NO_PATH = -1;

    private final List<List<Integer>> neighbors = new ArrayList<>();
    private final Map<Integer, int[]> hopsBySource = new HashMap<>();
    private int links;

    ConnectivityGraph(int nodes) {
        IntStream.range(0, nodes).forEach(_node -> neighbors.add(new ArrayList<>()));
    }

    /** Adds or removes a link. Returns whether the graph has changed. */
    boolean setLinked(int a, int b, boolean linked) {
        if (areNeighbors(a, b) == linked) {
            return false;
        }
        if (linked) {
            neighbors.get(a).add(b);
            neighbors.get(b).add(a);
        } else {
            neighbors.get(a).remove(Integer.valueOf(b));
            neighbors.get(b).remove(Integer.valueOf(a));
        }
        links += linked ? 1 : -1;
        hopsBySource.clear();
        return true;
    }

    private boolean areNeighbors(int a, int b) {
        return neighbors.get(a).contains(b);
    }

    public double meanNeighbors() {
        return 2.0 * links / neighbors.size();
    }

    /** The length of the shortest path, or {@link #NO_PATH}. */
    public int hops(int from, int to) {
        return hopsBySource
                .computeIfAbsent(from, _from -> {
                    int[] hops = unreached();
                    searchFrom(from, hops);
                    return hops;
                })[to];
    }

    /** The connected components, the largest first. Each begins with its lowest node. */
    public List<List<Integer>> components() {
        int[] hops = unreached();
        List<List<Integer>> components = new ArrayList<>();
        for (int node = 0; node < hops.length; node++) {
            if (hops[node] == NO_PATH) {
                components.add(searchFrom(node, hops));
            }
        }
        components.sort(Comparator.comparingInt(component -> -component.size()));
        return components;
    }

    private int[] unreached() {
        int[] hops = new int[neighbors.size()];
        Arrays.fill(hops, NO_PATH);
        return hops;
    }

    /** Searches breadth first. Fills in the hops to each node that it reaches, and returns those nodes. */
    private List<Integer> searchFrom(int from, int[] hops) {
        List<Integer> reached = new ArrayList<>(List.of(from));
        hops[from] = 0;
        for (int i = 0; i < reached.size(); i++) {
            int at = reached.get(i);
            for (Integer next : neighbors.get(at)) {
                if (hops[next] == NO_PATH) {
                    hops[next] = hops[at] + 1;
                    reached.add(next);
                }
            }
        }
        return reached;
    }
}
