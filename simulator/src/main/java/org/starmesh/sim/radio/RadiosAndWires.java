package org.starmesh.sim.radio;

import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Medium;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.scenario.RadioSettings;

/** The air, and beside it the cables and tunnels, which take no airtime. Every node must have the interface RADIO. */
public final class RadiosAndWires implements Medium {
    public static final String RADIO = "radio";
    /** The one interface for all the cables and tunnels of a node. */
    public static final String WIRE = "wire";

    /** A wire waits for no other sender, repeats no frame, and has no driver that counts them. */
    private static final RadioSettings WIRES =
            new RadioSettings(RadioSettings.Model.SIMPLE, 1, 0, 0, 100, 10_000, 0, false, false);

    private final QueuedMedium air;
    private final QueuedMedium wires;

    public RadiosAndWires(
            RadioSettings radio, Scheduler clock, int nodes, RandomGenerator ofWires, RandomGenerator ofAir) {
        air = QueuedMedium.of(radio, clock, nodes, ofAir);
        wires = QueuedMedium.of(WIRES, clock, nodes, ofWires);
    }

    private Medium under(SimulatedInterface sender) {
        return sender.equals(sender.node.interfaceNamed(RADIO)) ? air : wires;
    }

    @Override
    public void broadcast(SimulatedInterface from, int bytes, Consumer<DirectedLink> arrive) {
        under(from).broadcast(from, bytes, arrive);
    }

    @Override
    public void unicast(DirectedLink link, int bytes, boolean isData, Runnable arrive) {
        under(link.from).unicast(link, bytes, isData, arrive);
    }

    @Override
    public Optional<StationCounters> stationCounters(DirectedLink link) {
        return under(link.from).stationCounters(link);
    }

    public long queueDrops() {
        return air.queueDrops() + wires.queueDrops();
    }
}
