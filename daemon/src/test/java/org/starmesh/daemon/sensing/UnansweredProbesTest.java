package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.kernel.MacAddress;

class UnansweredProbesTest {
    private final PeerCache peers = new PeerCache();
    private final Peer peer = new Peer("mesh0", Address.ipv4(0x0a000002));

    private void fail(int times, boolean probed) {
        for (int i = 0; i < times; i++) {
            PeerCache.Entry entry = peers.markUp(peer);
            entry.history.heard(MacAddress.read(ByteBuffer.wrap(new byte[] {2, 0, 0, 0, 0, 2}), 0), 1000);
            entry.awaitsAnswer = probed;
            peers.markDown(peer);
        }
    }

    @Test
    void aNeighborIsNamedAfterThreeFailuresWithoutAnAnswerWhileItIsStillHeard() {
        fail(5, false);
        fail(2, true);
        assertThat(UnansweredProbes.among(Stream.of(peers), 2000)).isEmpty();
        fail(1, true);
        assertThat(UnansweredProbes.among(Stream.of(peers), 2000).toString())
                .contains("10.0.0.2 on mesh0", "arp_ignore");
        assertThat(UnansweredProbes.among(Stream.of(peers), 100_000)).isEmpty();
    }
}
