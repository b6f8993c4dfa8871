package org.starmesh.core.speed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.sim.fixture.Cables;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;

class DelayTest {
    /** Node 0 reaches node 3 by a tunnel to 1 or a tunnel to 2. */
    private static Cables twoTunnels(long firstMillis, long secondMillis, long seed) {
        return new Cables(4, seed)
                .join(0, 1, 100, LinkType.TUNNEL, firstMillis)
                .join(0, 2, 100, LinkType.TUNNEL, secondMillis)
                .join(1, 3, 100)
                .join(2, 3, 100);
    }

    @ParameterizedTest
    @CsvSource({"20, 4", "40, 20", "250, 120"})
    void aNearTunnelWinsOverAFarOne(long far, long near) {
        for (int seed = 0; seed < 5; seed++) {
            TestNetwork network = Meshes.settled(twoTunnels(far, near, seed).network);

            assertThat(Meshes.nextHop(network, 0, 3)).isEqualTo(2);
            assertThat(Meshes.nextHop(network, 3, 0)).isEqualTo(2);
            assertThat(Meshes.link(network, 0, 1).roundTripMillis().orElseThrow())
                    .isBetween(far, far + 3);
        }
    }

    @Test
    void aTunnelWhoseProbesAreDroppedIsTimedByTheDaemon() {
        Cables cables = twoTunnels(80, 4, 1);
        cables.network.node(0).addInterface("eth1", LinkType.TUNNEL, 1500, false, LinkTuning.DEFAULT);
        Meshes.settled(cables.network);

        assertThat(cables.cost(0, 1)).isBetween(180, 260);
    }

    @Test
    void fiveRadioHopsWinOverATunnelOf80Milliseconds() {
        Cables cables = new Cables(6, 1).join(0, 5, 1000, LinkType.TUNNEL, 80);
        IntStream.range(1, 6).forEach(node -> cables.network.link(node - 1, node));
        Meshes.settled(cables.network);

        assertThat(Meshes.nextHop(cables.network, 0, 5)).isEqualTo(1);
    }

    @Test
    void aDelayThatWasOnlyABusyStartIsSoonForgottenOnAnIdleLink() {
        Cables cables = twoTunnels(20, 40, 1);
        TestNetwork network = cables.network;
        network.startAll();
        network.runFor(10_000);
        assertThat(cables.cost(0, 2)).isGreaterThan(cables.cost(0, 1));

        cables.setRoundTrip(0, 2, 4);
        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 3) == 2, 30_000))
                .isTrue();
    }

    @Test
    void aTunnelThatGrowsLongerIsLeftAndTakenBackWhenItShrinks() {
        Cables cables = twoTunnels(40, 4, 1);
        TestNetwork network = Meshes.settled(cables.network);
        new SteadyFlow(network, 0, 3, 10);
        network.runFor(60_000);

        cables.setRoundTrip(0, 2, 90);
        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 3) == 1, 90_000))
                .isTrue();

        cables.setRoundTrip(0, 2, 4);
        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 3) == 2, 660_000))
                .isTrue();
    }
}
