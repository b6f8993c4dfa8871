package org.starmesh.sim;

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
import org.starmesh.sim.scenario.Link;

/** Nodes and the links between them. Each node has one radio, and a wire to each node that it is wired to. */
final class Network {
    private static final int FIRST_ADDRESS = 0x0a000001;
    static final Prefix MESH = new Prefix(Address.ipv4(0x0a000000), 16);
    private static final int MTU = 1500;
    private static final long STEP_MILLIS = 10;

    final Scheduler clock = new Scheduler();
    final Air air;
    final DataPlane data;
    private final SplittableRandom random;
    private final List<Node> nodes = new ArrayList<>();
    final Turns turns = new Turns(clock, nodes);

    /** Node {@code i} has the address and the id 10.0.0.1 + i. None is started. */
    Network(int size, long seed) {
        random = new SplittableRandom(seed);
        air = new Air(clock, random.split());
        data = new DataPlane(clock, air);
        for (int i = 0; i < size; i++) {
            addNode();
        }
    }

    Node addNode() {
        int bits = FIRST_ADDRESS + nodes.size();
        return addNode(Settings.of(new RouterId(bits)).withMeshPrefixes(List.of(MESH)));
    }

    Node addNode(Settings settings) {
        return addNode(Address.ipv4(FIRST_ADDRESS + nodes.size()), settings);
    }

    Node addNode(Address address, Settings settings) {
        Node node = new Node(this, address, settings);
        node.addInterface(Node.RADIO, LinkType.WIRELESS, MTU, true, LinkTuning.DEFAULT);
        nodes.add(node);
        return node;
    }

    Node node(int index) {
        return nodes.get(index);
    }

    /** Of a node that has the address given by default. */
    static int indexOf(Address address) {
        return ByteBuffer.wrap(address.bytes()).getInt() - FIRST_ADDRESS;
    }

    List<Node> nodes() {
        return nodes;
    }

    Network inMode(Mode mode) {
        nodes.forEach(node -> node.useMode(mode));
        return this;
    }

    void startAll() {
        nodes.forEach(Node::start);
    }

    void link(int a, int b) {
        link(a, b, Channel.PERFECT);
    }

    void link(int a, int b, @Nullable Channel eachWay) {
        oneWay(a, b, eachWay);
        oneWay(b, a, eachWay);
    }

    /** Sets one direction between two radios; null silences it. */
    void oneWay(int from, int to, @Nullable Channel channel) {
        node(from).nic(Node.RADIO).tune(node(to).nic(Node.RADIO), channel);
    }

    /** Sets the speed and the delay between two radios, both ways. */
    void setPace(int a, int b, Link.Pace pace) {
        Nic.Reach there = node(a).nic(Node.RADIO).reach(node(b).nic(Node.RADIO));
        for (Nic.Reach reach : List.of(there, there.back())) {
            reach.megabits = pace.megabits();
            reach.delayMillis = pace.delayMillis();
        }
    }

    /** Whether the two radios hear each other at all. */
    boolean areLinked(int a, int b) {
        Nic.Reach there = node(a).nic(Node.RADIO).reach(node(b).address());
        return there != null && there.channel != null && there.back().channel != null;
    }

    /** Joins two nodes by interfaces of their own, each with a fixed cost. Wiring them again changes the costs. */
    void wire(int a, int b, int costFromA, int costFromB, Channel eachWay) {
        Nic atA = addWire(a, b, costFromA);
        Nic atB = addWire(b, a, costFromB);
        atA.tune(atB, eachWay);
        atB.tune(atA, eachWay);
    }

    /** Silences every channel between two nodes, with no other sign. */
    void cut(int a, int b) {
        silence(node(a), node(b));
        silence(node(b), node(a));
    }

    long now() {
        return clock.now();
    }

    void runFor(long millis) {
        clock.runFor(millis);
    }

    /** Returns whether the condition came true within the limit. */
    boolean runUntil(BooleanSupplier condition, long limitMillis) {
        for (long end = now() + limitMillis; now() < end && !condition.getAsBoolean(); ) {
            runFor(STEP_MILLIS);
        }
        return condition.getAsBoolean();
    }

    RandomGenerator splitRandom() {
        return random.split();
    }

    private static void silence(Node from, Node to) {
        for (Nic nic : from.nics()) {
            Nic.Reach reach = nic.reaches.get(to);
            if (reach != null) {
                nic.tune(reach.to, null);
            }
        }
    }

    private Nic addWire(int from, int to, int cost) {
        return node(from)
                .addInterface("wire" + to, LinkType.WIRED, MTU, true, LinkTuning.DEFAULT.withFixedCost(new Cost(cost)));
    }
}
