package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.scenario.RadioLink;

/** Nodes and the links between them. Each node has one radio, and a wire to each node that it is wired to. */
public final class SimulatedNetwork {
    private static final int FIRST_ADDRESS = 0x0a000001;
    public static final Prefix MESH = new Prefix(Address.ipv4(0x0a000000), 16);
    private static final int MTU = 1500;
    private static final long STEP_MILLIS = 10;

    public final Scheduler clock = new Scheduler();
    public final MacLayer air;
    public final DataPlane data;
    private final SplittableRandom random;
    private final List<SimulatedNode> nodes = new ArrayList<>();
    final Turns turns = new Turns(clock, nodes);

    /** Node {@code i} has the address and the id 10.0.0.1 + i. None is started. */
    public SimulatedNetwork(int size, long seed) {
        random = new SplittableRandom(seed);
        air = new MacLayer(clock, random.split());
        data = new DataPlane(clock, air);
        for (int i = 0; i < size; i++) {
            addNode();
        }
    }

    public SimulatedNode addNode() {
        int bits = FIRST_ADDRESS + nodes.size();
        return addNode(Settings.of(new RouterId(bits)).withMeshPrefixes(List.of(MESH)));
    }

    public SimulatedNode addNode(Settings settings) {
        return addNode(Address.ipv4(FIRST_ADDRESS + nodes.size()), settings);
    }

    public SimulatedNode addNode(Address address, Settings settings) {
        SimulatedNode node = new SimulatedNode(this, address, settings);
        node.addInterface(SimulatedNode.RADIO, LinkType.WIRELESS, MTU, true, LinkTuning.DEFAULT);
        nodes.add(node);
        return node;
    }

    public SimulatedNode node(int index) {
        return nodes.get(index);
    }

    /** Of a node that has the address given by default. */
    public static int indexOf(Address address) {
        return ByteBuffer.wrap(address.bytes()).getInt() - FIRST_ADDRESS;
    }

    public List<SimulatedNode> nodes() {
        return nodes;
    }

    public SimulatedNetwork inMode(Mode mode) {
        nodes.forEach(node -> node.useMode(mode));
        return this;
    }

    public void startAll() {
        nodes.forEach(SimulatedNode::start);
    }

    public void link(int a, int b) {
        link(a, b, Channel.PERFECT);
    }

    public void link(int a, int b, @Nullable Channel eachWay) {
        oneWay(a, b, eachWay);
        oneWay(b, a, eachWay);
    }

    /** Sets one direction between two radios; null silences it. */
    public void oneWay(int from, int to, @Nullable Channel channel) {
        node(from).nic(SimulatedNode.RADIO).tune(node(to).nic(SimulatedNode.RADIO), channel);
    }

    /** Sets the speed and the delay between two radios, both ways. */
    public void setPace(int a, int b, RadioLink.SpeedAndDelay pace) {
        SimulatedInterface.Reach there = node(a).nic(SimulatedNode.RADIO).reach(node(b).nic(SimulatedNode.RADIO));
        for (SimulatedInterface.Reach reach : List.of(there, there.back())) {
            reach.megabits = pace.megabits();
            reach.delayMillis = pace.delayMillis();
        }
    }

    /** Whether the two radios hear each other at all. */
    public boolean areLinked(int a, int b) {
        SimulatedInterface.Reach there = node(a).nic(SimulatedNode.RADIO).reach(node(b).address());
        return there != null && there.channel != null && there.back().channel != null;
    }

    /** Joins two nodes by interfaces of their own, each with a fixed cost. Wiring them again changes the costs. */
    public void wire(int a, int b, int costFromA, int costFromB, Channel eachWay) {
        SimulatedInterface atA = addWire(a, b, costFromA);
        SimulatedInterface atB = addWire(b, a, costFromB);
        atA.tune(atB, eachWay);
        atB.tune(atA, eachWay);
    }

    /** Silences every channel between two nodes, with no other sign. */
    public void cut(int a, int b) {
        silence(node(a), node(b));
        silence(node(b), node(a));
    }

    public long now() {
        return clock.now();
    }

    public void runFor(long millis) {
        clock.runFor(millis);
    }

    /** Returns whether the condition came true within the limit. */
    public boolean runUntil(BooleanSupplier condition, long limitMillis) {
        for (long end = now() + limitMillis; now() < end && !condition.getAsBoolean(); ) {
            runFor(STEP_MILLIS);
        }
        return condition.getAsBoolean();
    }

    public RandomGenerator splitRandom() {
        return random.split();
    }

    private static void silence(SimulatedNode from, SimulatedNode to) {
        for (SimulatedInterface nic : from.nics()) {
            SimulatedInterface.Reach reach = nic.reaches.get(to);
            if (reach != null) {
                nic.tune(reach.to, null);
            }
        }
    }

    private SimulatedInterface addWire(int from, int to, int cost) {
        return node(from)
                .addInterface("wire" + to, LinkType.WIRED, MTU, true, LinkTuning.DEFAULT.withFixedCost(new Cost(cost)));
    }
}
