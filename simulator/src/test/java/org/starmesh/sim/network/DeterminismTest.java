package org.starmesh.sim.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;

class DeterminismTest {
    @Test
    void oneSeedGivesOneHistory() {
        List<List<ByteBuffer>> runs = new ArrayList<>();
        for (int run = 0; run < 2; run++) {
            List<ByteBuffer> datagrams = new ArrayList<>();
            TestNetwork network = new TestNetwork(20, 7);
            network.listen((node, payload) -> datagrams.add(payload));
            network.startAll();
            for (int node = 1; node < 20; node++) {
                network.link(node, node - 1, Channel.radio(0.7));
                network.link(node, node / 2 - (node == 1 ? 0 : 1), Channel.radio(0.5));
            }
            new SteadyFlow(network, 0, 19, 10);
            network.runFor(100_000);
            runs.add(datagrams);
        }
        assertThat(runs.get(0)).hasSizeGreaterThan(1000).isEqualTo(runs.get(1));
    }
}
