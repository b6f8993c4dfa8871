package org.starmesh.plan;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.starmesh.map.MapLink;
import org.starmesh.map.MeshMap;

/** The links of a map that work both ways, and its gateways. Two nodes are listed as neighbors once for each link. */
public final class PlanGraph {
    private final List<List<Integer>> neighbors = new ArrayList<>();
    private final BitSet gateways = new BitSet();
    private int links;

    PlanGraph(int nodes, Set<Integer> gateways) {
        for (int node = 0; node < nodes; node++) {
            neighbors.add(new ArrayList<>());
        }
        gateways.forEach(this.gateways::set);
    }

    public static PlanGraph of(MeshMap map, Set<Integer> gateways) {
        PlanGraph graph = new PlanGraph(map.nodes().ids().size(), gateways);
        map.links().stream().filter(MapLink::worksBothWays).forEach(link -> graph.link(link.a(), link.b()));
        return graph;
    }

    PlanGraph copy() {
        PlanGraph copy = new PlanGraph(0, Set.of());
        neighbors.forEach(each -> copy.neighbors.add(new ArrayList<>(each)));
        copy.gateways.or(gateways);
        copy.links = links;
        return copy;
    }

    void link(int a, int b) {
        neighbors.get(a).add(b);
        neighbors.get(b).add(a);
        links++;
    }

    public int nodes() {
        return neighbors.size();
    }

    public int links() {
        return links;
    }

    public List<Integer> gateways() {
        return gateways.stream().boxed().toList();
    }

    boolean isGateway(int node) {
        return gateways.get(node);
    }

    List<Integer> neighborsOf(int node) {
        return neighbors.get(node);
    }
}
