package org.starmesh.core.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.ByteWriter;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Real datagrams of every kind, damaged in every way, thrown at a router that is at rest. */
class BadDatagramTest {
    private final TestNetwork network = Meshes.line(3, 1);
    private final List<byte[]> genuine = new ArrayList<>();
    private final TestNode victim = network.node(0);
    private final Peer neighbor = new Peer(TestNode.RADIO, network.node(1).address());

    BadDatagramTest() {
        network.node(2)
                .announce(IntStream.range(0, 400)
                        .mapToObj(i -> new Prefix(Address.ipv4(0xac100000 + (i << 8)), 24))
                        .toArray(Prefix[]::new));
        network.listen((node, payload) -> {
            if (node == network.node(1)) {
                genuine.add(ByteReader.copyOf(payload));
            }
        });
        Meshes.settled(network);
        network.listen((node, payload) -> {});
    }

    @Test
    void aDatagramCutAtAnyByteIsEitherWholeMessagesOrLeavesNoTrace() {
        Peer stranger = new Peer(TestNode.RADIO, Address.ipv4(0x0a0000fe));
        int refused = 0;
        for (byte[] datagram : genuine) {
            for (int length = 0; length < datagram.length; length++) {
                if (endsBetweenMessages(datagram, length)) {
                    continue;
                }
                List<NeighborStatus> before = victim.status().neighbors();
                inject(length % 2 == 0 ? neighbor : stranger, Arrays.copyOf(datagram, length));
                assertThat(dropped(DropReason.MALFORMED)).isEqualTo(++refused);
                assertThat(victim.status().neighbors()).isEqualTo(before);
            }
        }
        network.runFor(1000);

        assertThat(refused).isGreaterThan(2000);
        assertThat(Meshes.warnings(victim)).hasSize(1);
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void unknownMessagesAreSkipped() {
        byte[] hello = genuine.get(genuine.size() - 1);
        network.runFor(1);
        ByteWriter extended = new ByteWriter()
                .bytes(hello, 0, 10)
                .tlv(200, new ByteWriter().u32(7))
                .bytes(hello, 10, hello.length - 10)
                .tlv(23, new ByteWriter());
        inject(neighbor, extended.toArray());

        assertThat(victim.status().counters().dropped().values()).containsOnly(0L);
        assertThat(Meshes.link(network, 0, 1).silentMillis()).isZero();
    }

    @Test
    void otherVersionsAndModesAreIgnoredAndNamedOnce() {
        for (int repeat = 0; repeat < 100; repeat++) {
            for (int changedByte = 0; changedByte < 2; changedByte++) {
                byte[] foreign = genuine.get(0).clone();
                foreign[changedByte]++;
                inject(neighbor, foreign);
            }
        }
        network.runFor(1);

        assertThat(dropped(DropReason.VERSION)).isEqualTo(100);
        assertThat(dropped(DropReason.MODE)).isEqualTo(100);
        assertThat(Meshes.warnings(victim)).hasSize(2);
    }

    @Test
    void aRouterThatHearsItselfIsNotItsOwnNeighbor() {
        network.listen((node, payload) -> network.clock.after(
                1, () -> node.handle(new Event.Datagram(new Peer(TestNode.RADIO, node.address()), payload))));
        network.runFor(60_000);

        assertThat(victim.status().neighbors()).hasSize(1);
        assertThat(victim.status().duplicateId()).isFalse();
        assertThat(Meshes.warnings(victim)).singleElement().asString().contains("hears itself");
    }

    @Test
    void aFloodOfStrangersPushesOutNoNeighborAndKeepsOutNoNewcomer() {
        for (int i = 0; i < 3000; i++) {
            byte[] hello = genuine.get(0).clone();
            ByteBuffer.wrap(hello).putInt(2, 0x0b000000 + i);
            inject(new Peer(TestNode.RADIO, Address.ipv4(0x0b000000 + i)), hello);
        }

        assertThat(victim.status().neighbors()).hasSize(2048);
        TestNode newcomer = network.addNode();
        network.link(0, 3);
        newcomer.start();
        Meshes.awaitCorrectRoutes(network, 3000);
    }

    private static boolean endsBetweenMessages(byte[] datagram, int length) {
        int end = 10;
        while (end < length) {
            int size = datagram[end + 1] & 0xff;
            end += size < 0x80 ? 2 + size : 3 + (size & 0x7f) + (datagram[end + 2] << 7);
        }
        return end == length && length > 10;
    }

    private void inject(Peer from, byte[] datagram) {
        victim.handle(new Event.Datagram(from, ByteBuffer.wrap(datagram)));
    }

    private long dropped(DropReason reason) {
        return victim.status().counters().dropped().get(reason);
    }
}
