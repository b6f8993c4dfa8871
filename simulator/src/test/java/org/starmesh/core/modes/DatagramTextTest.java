package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;

class DatagramTextTest {
    @Test
    void everyDatagramOfASignedMeshIsDescribed() {
        TestNetwork network = Keys.keyed(Meshes.line(3, 1), Keys.key(1));
        network.node(2).announce(new Prefix(Address.ipv4(0xc0000200), 24));
        List<ByteBuffer> datagrams = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);

        String text = datagrams.stream()
                .flatMap(payload -> DatagramText.describe(payload).stream())
                .collect(Collectors.joining("\n"));
        assertThat(text)
                .contains(
                        "star router 10.0.0.2",
                        "hello 1,",
                        "challenge",
                        "proof",
                        "greeting",
                        "signature",
                        "claim to 10.0.0.1")
                .contains("link 10.0.0.2 -> 10.0.0.3 cost 16", "10.0.0.3 announces [10.0.0.3/32, 192.0.2.0/24]")
                .doesNotContain("malformed", "unknown");
    }

    @Test
    void aDamagedDatagramIsDescribedUpToItsFault() {
        assertThat(DatagramText.describe(ByteBuffer.wrap(HexFormat.of().parseHex("b1010a000001112233440300c8010001"))))
                .containsExactly(
                        "star router 10.0.0.1 session 11223344",
                        "goodbye",
                        "unknown type 200, 1 bytes",
                        "malformed: cut short");
    }
}
