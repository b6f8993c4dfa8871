package org.starmesh.sim;

import static org.starmesh.sim.radio.RadiosAndWires.RADIO;
import static org.starmesh.sim.radio.RadiosAndWires.WIRE;

import java.util.BitSet;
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
import org.starmesh.sim.radio.RadiosAndWires;
import org.starmesh.sim.scenario.Flow;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.Scenario;

/** The network of a scenario. Each node has one radio and perhaps a wire, and node {@code i} has the address and router id 10.0.0.1 + i. */
final class ScenarioNetwork {
    private static final int FIRST_ADDRESS = 0x0a000001;
    private static final Prefix MESH_PREFIX = new Prefix(Address.ipv4(0x0a000000), 16);
    private static final Prefix DEFAULT_ROUTE = new Prefix(Address.ipv4(0), 0);
    /** A host on the Internet. A packet to it has arrived once it is at a gateway. */
    private static final Address OUTSIDE = Address.ipv4(0xc0000201);

    private static final int MTU = 1500;

    private record OneAddress(Address address, boolean isGateway, List<Prefix> caughtPrefixes) implements Addressing {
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
            return destination.equals(address) || (isGateway && destination.equals(OUTSIDE));
        }
    }

    final SimulatedNetwork network;
    private final SimulatedMode mode;
    private final double drift;
    private final SplittableRandom random;
    private final RadiosAndWires medium;
    private final Set<Integer> gateways;
    private final List<Prefix> meshPrefixes;
    private final BitSet hasWire = new BitSet();
    private final OverheadMeter meter = new OverheadMeter();

    /** No router runs yet. The medium and each router split their own generators off {@code random}. */
    ScenarioNetwork(Scenario scenario, SimulatedMode mode, Scheduler clock, SplittableRandom random) {
        this.mode = mode;
        this.random = random;
        drift = mode.usesDrift() ? scenario.drift() : Settings.DEFAULT_DRIFT;
        medium = new RadiosAndWires(scenario.radio(), clock, scenario.nodes(), random.split(), random.split());
        network = new SimulatedNetwork(clock, medium, meter);
        gateways = scenario.gateways();
        meshPrefixes = gateways.isEmpty() ? List.of(MESH_PREFIX) : List.of(MESH_PREFIX, DEFAULT_ROUTE);
        List<Prefix> caught = mode.isOnDemand() ? meshPrefixes : List.of();
        for (int i = 0; i < scenario.nodes(); i++) {
            network.addNode(new OneAddress(addressOf(i), gateways.contains(i), caught))
                    .addInterface(RADIO);
        }
    }

    /** Takes a node's number, or {@link Flow#ANY_GATEWAY}. */
    Address addressOf(int node) {
        return node == Flow.ANY_GATEWAY ? OUTSIDE : Address.ipv4(FIRST_ADDRESS + node);
    }

    /** Starts a router on the node, and tells it what the daemon would. */
    void start(SimulatedNode node) {
        Settings settings = Settings.of(new RouterId(FIRST_ADDRESS + node.index))
                .withMeshPrefixes(meshPrefixes)
                .withDrift(drift)
                .withEpoch(node.savedEpoch());
        node.start(mode.start(settings, random.split()));
        bringUp(node, RADIO, LinkType.WIRELESS);
        if (hasWire.get(node.index)) {
            bringUp(node, WIRE, LinkType.WIRED);
        }
        Prefix own = Prefix.host(node.address());
        node.handle(new Event.Announce(gateways.contains(node.index) ? Set.of(own, DEFAULT_ROUTE) : Set.of(own)));
    }

    private static void bringUp(SimulatedNode node, String name, LinkType type) {
        Address address = node.address();
        node.handle(new Event.InterfaceUp(
                new MeshInterface(name, type, MTU, true, Optional.of(address), Optional.empty(), LinkTuning.DEFAULT)));
        node.handle(new Event.LinkAddress(name, Integer.toUnsignedLong(address.hashCode())));
    }

    void powerOff(SimulatedNode node) {
        meter.keepCountersOf(node);
        node.powerOff();
    }

    /** Wires must be set before the routers at their ends start. */
    void setLink(RadioLink link) {
        DirectedLink forward = endOf(link, link.a()).connect(endOf(link, link.b()));
        forward.setDelivery(link.forward());
        forward.reverse.setDelivery(link.reverse());
        forward.setSpeedAndDelay(link.speedAndDelay());
    }

    private SimulatedInterface endOf(RadioLink link, int node) {
        if (link.isWired() && !hasWire.get(node)) {
            hasWire.set(node);
            network.node(node).addInterface(WIRE);
        }
        return network.node(node).interfaceNamed(link.isWired() ? WIRE : RADIO);
    }

    Overhead overheadSoFar() {
        return meter.total(network.nodes());
    }

    long queueDropsSoFar() {
        return medium.queueDrops();
    }
}
