package org.starmesh.sim.network;

import java.util.ArrayList;
import java.util.List;

/**
 * Gives each router that has work a turn at the next whole millisecond. Routers share no state, so they may be polled in
 * parallel. Their actions are then performed in a fixed order, so a run does not depend on the number of cores.
 */
final class Turns {
    /** In a smaller mesh, a turn takes less time than it takes to wake a thread. */
    private static final int MIN_NODES_FOR_THREADS = 200;

    private final Scheduler clock;
    private final List<SimulatedNode> all;
    private List<SimulatedNode> waiting = new ArrayList<>();

    Turns(Scheduler clock, List<SimulatedNode> all) {
        this.clock = clock;
        this.all = all;
    }

    void add(SimulatedNode node) {
        if (waiting.isEmpty()) {
            clock.at((clock.micros() + 999) / 1000, this::take);
        }
        waiting.add(node);
    }

    private void take() {
        List<SimulatedNode> due = waiting;
        waiting = new ArrayList<>();
        if (all.size() >= MIN_NODES_FOR_THREADS && due.size() > 1) {
            due.parallelStream().forEach(SimulatedNode::poll);
        } else {
            due.forEach(SimulatedNode::poll);
        }
        due.forEach(SimulatedNode::performActions);
    }
}
