package org.starmesh.core.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class ReportExchangeTest {
    private static final Channel UNICAST_ONLY = Channel.PERFECT.delivering(0, 1);

    @Test
    void aLostUpdateShowsInTheNextHelloAndIsAskedFor() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 1));
        long before = Meshes.updates(network);
        network.oneWay(2, 1, UNICAST_ONLY);
        network.node(3).stop();
        network.runUntil(() -> Meshes.updates(network, "lora_2") > 0, 1000);
        network.link(2, 1);
        assertThat(Meshes.nextHop(network, 1, 3)).isEqualTo(2);

        Meshes.awaitCorrectRoutes(network, 500);
        assertThat(network.node(2).status().counters().updates().get("request")).isEqualTo(1);
        network.runFor(60_000);
        assertThat(Meshes.updates(network) - before).isLessThan(5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.5})
    void aReportThatSpansManyDatagramsArrivesWholeOrNotAtAll(double delivery) {
        TestNetwork network = Meshes.line(3, 2);
        network.link(0, 1, Channel.PERFECT.delivering(delivery, delivery).disordered(20, 0.1));
        network.node(0).announce(Meshes.manyPrefixes(5000));
        network.listen((node, payload) -> assertThat(payload.remaining()).isLessThanOrEqualTo(1452));
        network.startAll();

        assertThat(network.runUntil(() -> network.node(1).table().size() > 2, 120_000))
                .isTrue();
        assertThat(network.node(1).table()).hasSize(5002);
        assertThat(network.runUntil(() -> network.node(2).table().size() == 5002, 10_000))
                .isTrue();
    }

    @Test
    void aBigReportGetsThroughALinkOnWhichLargeFramesVanish() {
        TestNetwork network = Meshes.line(2, 3);
        network.link(0, 1, Channel.PERFECT.losingFramesOver(300));
        network.node(0).announce(Meshes.manyPrefixes(1000));
        network.startAll();

        assertThat(network.runUntil(() -> network.node(1).table().size() == 1001, 30_000))
                .isTrue();
    }

    @Test
    void datagramsShrinkWithTheMtu() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 4));
        network.node(0).addInterface(TestNode.RADIO, LinkType.WIRELESS, 576, true, LinkTuning.DEFAULT);
        network.listen((node, payload) ->
                assertThat(payload.remaining()).isLessThanOrEqualTo(node == network.node(0) ? 576 - 48 : 1452));
        network.node(0).announce(Meshes.manyPrefixes(1000));

        assertThat(network.runUntil(() -> network.node(1).table().size() == 1001, 5000))
                .isTrue();
    }

    @Test
    void aHundredRoutersThatStartTogetherSendABoundedBurst() {
        TestNetwork network = Meshes.grid(10, 7);
        network.startAll();
        Meshes.awaitCorrectRoutes(network, 5000);
        network.runFor(10_000);

        assertThat(network.controlBytes() / 100).isLessThan(4000);
    }
}
