package org.starmesh.sim.measure;

import java.util.List;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.scenario.ConnectivityGraph;

/** Tells whether the kernels' tables lead from every node to every other that it is connected to. */
public final class Convergence {
    private final SimulatedNetwork network;
    private final List<List<Integer>> components;

    /** The new object is valid only until the graph changes. */
    public Convergence(SimulatedNetwork network, ConnectivityGraph graph) {
        this.network = network;
        components = graph.components();
    }

    public boolean isReached() {
        return components.stream().allMatch(this::hasEnoughRoutes)
                && components.stream()
                        .allMatch(component -> component.parallelStream().allMatch(to -> allLeadTo(to, component)));
    }

    private boolean hasEnoughRoutes(List<Integer> component) {
        return component.stream().allMatch(node -> network.node(node).routes().size() >= component.size() - 1);
    }

    /**
     * Follows the next hops from each source. A walk ends at a node that some walk has visited: if an earlier one did,
     * that node is known to reach the destination, and if this one did, there is a loop.
     */
    private boolean allLeadTo(int destination, List<Integer> component) {
        Prefix prefix = Prefix.host(network.node(destination).address());
        int[] walkOf = new int[network.nodes().size()];
        walkOf[destination] = -1;
        for (int source : component) {
            int at = source;
            while (walkOf[at] == 0) {
                walkOf[at] = source + 1;
                Route route = network.node(at).routes().get(prefix);
                DirectedLink link = route == null
                        ? null
                        : network.node(at).linkTo(route.nextHops().get(0).peer());
                if (link == null || !link.worksBothWays()) {
                    return false;
                }
                at = link.to.node.index;
            }
            if (walkOf[at] == source + 1) {
                return false;
            }
        }
        return true;
    }
}
