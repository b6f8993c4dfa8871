package org.starmesh.core.star;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Seven days of a keyed mesh with two gateways, under link churn, kills, visitors with ever new ids, and garbage. */
final class Week {
    private static final int SIDE = 4;
    private static final long DAY_MILLIS = 86_400_000;
    private static final long BETWEEN_FAULTS_MILLIS = 600_000;
    private static final Prefix DEFAULT_ROUTE = new Prefix(Address.ipv4(0), 0);

    final TestNetwork network;
    private final SplittableRandom random;
    private final TestNode visitor;
    private int visits;

    Week(long seed) {
        random = new SplittableRandom(seed);
        network = Meshes.grid(SIDE, seed);
        visitor = network.addNode();
        network.link(0, SIDE * SIDE);
        Keys.keyed(network, Keys.key(1));
        network.node(0).announce(DEFAULT_ROUTE);
        network.node(SIDE * SIDE - 1).announce(DEFAULT_ROUTE);
        Meshes.settled(network);
    }

    /** Ends with every link mended, and at rest. */
    void runDay() {
        for (long end = network.now() + DAY_MILLIS; network.now() < end; ) {
            int a = random.nextInt(SIDE * SIDE - SIDE);
            int b = a % SIDE < SIDE - 1 && random.nextBoolean() ? a + 1 : a + SIDE;
            SteadyFlow flow = new SteadyFlow(network, a, random.nextInt(SIDE * SIDE), 5);
            network.link(a, b, random.nextBoolean() ? null : Channel.radio(random.nextDouble(0.3, 0.9)));
            restart(network.node(random.nextInt(SIDE * SIDE)));
            replaceVisitor();
            throwGarbage(network.node(a));
            network.runFor(20_000);
            flow.stop();
            network.runFor(random.nextLong(BETWEEN_FAULTS_MILLIS));
            network.link(a, b);
            network.runFor(BETWEEN_FAULTS_MILLIS / 2);
        }
    }

    private void restart(TestNode node) {
        if (random.nextBoolean()) {
            node.kill();
        } else {
            node.powerOff();
            node.loseState();
        }
        network.clock.after(random.nextInt(15_000), node::start);
    }

    private void replaceVisitor() {
        visitor.powerOff();
        visitor.rename(new RouterId(0x0b000000 + ++visits));
        visitor.start();
    }

    private void throwGarbage(TestNode node) {
        for (int i = 0; i < 20; i++) {
            byte[] garbage = new byte[random.nextInt(2, 100)];
            random.nextBytes(garbage);
            garbage[0] = (byte) 0xb1;
            garbage[1] = 1;
            node.handle(new Event.Datagram(
                    new Peer(TestNode.RADIO, Address.ipv4(random.nextInt())), ByteBuffer.wrap(garbage)));
        }
    }
}
