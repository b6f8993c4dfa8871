package org.starmesh.core.modes;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.Peer;
import org.starmesh.core.Survey;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/**
 * A Jazzer target. The first byte chooses the mode. The rest is a series of datagrams, each after a length byte. Each
 * reaches a relay, at its control port and its data port, as if from a neighbor whose link is up. The mesh must keep
 * running, and send only datagrams that it can itself decode.
 */
public final class DatagramFuzzer {
    private static final int HEADER_BYTES = 10;

    private static final List<Mode> MODES = List.of(Mode.values());

    private DatagramFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        DatagramText.describe(ByteBuffer.wrap(input));
        DatagramText.describeData(ByteBuffer.wrap(input));
        int choice = input.length == 0 ? 0 : input[0] & 0xff;
        TestNetwork network = Questions.named(Meshes.line(4, 1).inMode(MODES.get(choice / 2 % MODES.size())));
        TestNode victim = network.node(1);
        // On a wire the router sends packet trains at once, so that the input can pose as the answer to one.
        if (choice >= 128) {
            victim.addInterface(TestNode.RADIO, LinkType.WIRED, 1500, true, LinkTuning.DEFAULT);
        }
        // This router checks signatures but accepts what has none, so that both paths are reached.
        if (choice % 2 == 1) {
            victim.configure(settings -> settings.withKeyring(new Keyring(List.of(Keys.key(1)), true)));
        }
        ByteWriter header = new ByteWriter();
        network.listen((node, payload) -> {
            List<String> lines = DatagramText.describe(payload);
            if (lines.get(lines.size() - 1).startsWith("malformed")) {
                throw new AssertionError("a router sent a malformed datagram: " + lines);
            }
            if (node == network.node(0) && header.size() == 0) {
                header.bytes(ByteReader.copyOf(payload), 0, HEADER_BYTES);
            }
        });
        network.startAll();
        network.runFor(200);
        new SteadyFlow(network, 0, 3, 10);
        network.runFor(200);

        // With questions of its own under way, the router reads what poses as their answers.
        victim.handle(new Event.StartSurvey(Survey.Scope.PROBLEMS));
        victim.handle(new Event.StartTrace(network.node(3).address()));
        Peer neighbor = new Peer(TestNode.RADIO, network.node(0).address());
        victim.handle(new Event.Datagram(new Peer(TestNode.RADIO, Address.ipv4(0x0a0000fe)), ByteBuffer.wrap(input)));
        for (int at = 1; at < input.length; ) {
            int length = Math.min(input[at++] & 0xff, input.length - at);
            byte[] content = Arrays.copyOfRange(input, at, at + length);
            victim.handle(new Event.Datagram(
                    neighbor,
                    ByteBuffer.wrap(
                            new ByteWriter().append(header).bytes(content).toArray()),
                    OptionalLong.of(network.clock.micros())));
            victim.handle(new Event.Routed(ByteBuffer.wrap(
                    new ByteWriter().append(header).bytes(content).toArray())));
            victim.handle(new Event.Encapsulated(neighbor, ByteBuffer.wrap(content)));
            victim.router().routes();
            network.runFor(15);
            victim.router().routes();
            victim.router().topology();
            at += length;
        }
        network.runFor(600);
        victim.stop();
        if (!victim.table().isEmpty()) {
            throw new AssertionError("routes outlive the router: " + victim.table());
        }
    }
}
