package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.List;

/** The nodes on one medium, and all that they share. */
public final class SimulatedNetwork {
    public final Scheduler clock;
    public final DataPlane data;
    final MacLayer mac;
    final Turns turns;
    private final List<SimulatedNode> nodes = new ArrayList<>();

    public SimulatedNetwork(Scheduler clock, Medium medium, TrafficObserver observer) {
        this.clock = clock;
        mac = new MacLayer(clock, medium, observer);
        data = new DataPlane(clock, mac, observer);
        turns = new Turns(clock, nodes);
    }

    /** The new node has power, but no interface and no router. */
    public SimulatedNode addNode(Addressing addressing) {
        SimulatedNode node = new SimulatedNode(this, nodes.size(), addressing);
        nodes.add(node);
        return node;
    }

    public SimulatedNode node(int index) {
        return nodes.get(index);
    }

    public List<SimulatedNode> nodes() {
        return nodes;
    }
}
