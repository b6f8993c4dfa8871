package org.starmesh.sim;

import java.nio.ByteBuffer;
import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Keyring;
import org.starmesh.core.Peer;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;

/**
 * A Jazzer target. The input is a series of datagrams, each behind a length byte, that reach a router in the name of a
 * neighbor whose link is up. The mesh must then keep running, and send only what it can itself decode.
 */
public final class DatagramFuzzer {
    private static final int HEADER_BYTES = 10;

    private DatagramFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        DatagramText.describe(ByteBuffer.wrap(input));
        Network network = Meshes.line(3, 1);
        // This router checks signatures but accepts what has none, so that both paths are reached.
        if (input.length % 2 == 1) {
            network.node(0).configure(settings -> settings.withKeyring(new Keyring(List.of(KeyTest.key(1)), true)));
        }
        ByteWriter header = new ByteWriter();
        network.air.listen((node, payload) -> {
            Datagrams.reportMessages(payload);
            if (node == network.node(1) && header.size() == 0) {
                header.bytes(ByteReader.copyOf(payload), 0, HEADER_BYTES);
            }
        });
        network.startAll();
        network.runFor(200);
        Node victim = network.node(0);
        Peer neighbor = new Peer(Node.RADIO, network.node(1).address());
        victim.handle(new Event.Datagram(new Peer(Node.RADIO, Address.ipv4(0x0a0000fe)), ByteBuffer.wrap(input)));
        for (int at = 0; at < input.length; ) {
            int length = Math.min(input[at++] & 0xff, input.length - at);
            victim.handle(new Event.Datagram(
                    neighbor,
                    ByteBuffer.wrap(new ByteWriter()
                            .append(header)
                            .bytes(input, at, length)
                            .toArray())));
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
