package org.starmesh.sim;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.sim.measure.Overhead;
import org.starmesh.sim.measure.OverheadMeter;
import org.starmesh.sim.network.Addressing;
import org.starmesh.sim.network.DirectedLink;
import org.starmesh.sim.network.Scheduler;
import org.starmesh.sim.network.SimulatedInterface;
import org.starmesh.sim.network.SimulatedNetwork;
import org.starmesh.sim.network.SimulatedNode;
import org.starmesh.sim.radio.QueuedMedium;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.Scenario;

/** The network of a scenario. Each node has one radio, and node {@code i} has the address and router id 10.0.0.1 + i. */
final class ScenarioNetwork {
    private static final int FIRST_ADDRESS = 0x0a000001;
    private static final List<Prefix> MESH_PREFIXES = List.of(new Prefix(Address.ipv4(0x0a000000), 16));
    private static final String RADIO = "radio";
    private static final int MTU = 1500;

    private record OneAddress(Address address, List<Prefix> caughtPrefixes) implements Addressing {
        @Override
        public List<Address> addresses() {
            return List.of(address);
        }

        @Override
        public Address sourceFor(Address neighbor) {
            return address;
        }

        @Override
        public boolean isLocal(Address destination) {
            return destination.equals(address);
        }
    }

    final SimulatedNetwork network;
    private final SimulatedMode mode;
    private final double drift;
    private final SplittableRandom random;
    private final QueuedMedium medium;
    private final OverheadMeter meter = new OverheadMeter();

    /** No router runs yet. The medium and each router split their own generators off {@code random}. */
    ScenarioNetwork(Scenario scenario, SimulatedMode mode, Scheduler clock, SplittableRandom random) {
        this.mode = mode;
        this.random = random;
        drift = mode.usesDrift() ? scenario.drift() : Settings.DEFAULT_DRIFT;
        // The first split is not used. Leaving it out would change the result of every seed.
        random.split();
        medium = QueuedMedium.of(scenario.radio(), clock, scenario.nodes(), random.split());
        network = new SimulatedNetwork(clock, medium, meter);
        List<Prefix> caught = mode.isOnDemand() ? MESH_PREFIXES : List.of();
        for (int i = 0; i < scenario.nodes(); i++) {
            network.addNode(new OneAddress(Address.ipv4(FIRST_ADDRESS + i), caught))
                    .addInterface(RADIO);
        }
    }

    /** Starts a router on the node, and tells it what the daemon would. */
    void start(SimulatedNode node) {
        Address address = node.address();
        Settings settings = Settings.of(new RouterId(FIRST_ADDRESS + node.index))
                .withMeshPrefixes(MESH_PREFIXES)
                .withDrift(drift)
                .withEpoch(node.savedEpoch());
        node.start(mode.start(settings, random.split()));
        node.handle(new Event.InterfaceUp(new MeshInterface(
                RADIO, LinkType.WIRELESS, MTU, true, Optional.of(address), Optional.empty(), LinkTuning.DEFAULT)));
        node.handle(new Event.LinkAddress(RADIO, Integer.toUnsignedLong(address.hashCode())));
        node.handle(new Event.Announce(Set.of(Prefix.host(address))));
    }

    void powerOff(SimulatedNode node) {
        meter.keepCountersOf(node);
        node.powerOff();
    }

    void setLink(RadioLink link) {
        DirectedLink forward = radioOf(link.a()).connect(radioOf(link.b()));
        forward.setDelivery(link.forward());
        forward.reverse.setDelivery(link.reverse());
        forward.setSpeedAndDelay(link.speedAndDelay());
    }

    private SimulatedInterface radioOf(int node) {
        return network.node(node).interfaceNamed(RADIO);
    }

    Overhead overheadSoFar() {
        return meter.total(network.nodes());
    }

    long queueDropsSoFar() {
        return medium.queueDrops();
    }
}
