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
    private final List<List<Integer>> parts;

    /** It holds until the graph changes. */
    public Convergence(SimulatedNetwork network, ConnectivityGraph graph) {
        this.network = network;
        parts = graph.components();
    }

    public boolean isReached() {
        return parts.stream().allMatch(this::hasEnoughRoutes)
                && parts.stream().allMatch(part -> part.parallelStream().allMatch(to -> allLeadTo(to, part)));
    }

    private boolean hasEnoughRoutes(List<Integer> part) {
        return part.stream().allMatch(node -> network.node(node).routes().size() >= part.size() - 1);
    }

    /** Each walk ends where an earlier one has been, so a node is asked once. */
    private boolean allLeadTo(int destination, List<Integer> part) {
        Prefix prefix = Prefix.host(network.node(destination).address());
        int[] walkOf = new int[network.nodes().size()];
        walkOf[destination] = -1;
        for (int source : part) {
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
