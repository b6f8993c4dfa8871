package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.DropReason;
import org.starmesh.core.Keyring;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.RadioLink;

/** Links on which broadcasts reach one peer or none. Node 0 is the hub. */
class HubTest {
    private static final Channel NO_BROADCASTS = Channel.PERFECT.delivering(0, 1);
    private static final Keyring KEYS = new Keyring(List.of(new byte[32]), false);
    private static final Prefix LAN = new Prefix(Address.ipv4(0xac140000), 24);

    /** Who finds whom, and over which family. */
    enum SetUp {
        /** As on WireGuard: the broadcasts of a spoke reach the hub, and those of the hub reach nobody. */
        SPOKES_BROADCAST,
        SPOKES_CALL_ON_ETHERNET,
        SPOKES_CALL_A_SECOND_ADDRESS_ON_ETHERNET,
        HUB_CALLS_OVER_IPV6,
        DUAL_STACK_SPOKES_CALL_OVER_IPV6
    }

    private static TestNetwork hub(int spokes, SetUp setUp, Mode mode, boolean signed) {
        TestNetwork network = new TestNetwork(spokes + 1, 5).inMode(mode);
        TestNode hub = network.node(0);
        List<TestNode> others = network.nodes().subList(1, spokes + 1);
        for (int spoke = 1; spoke <= spokes; spoke++) {
            network.oneWay(0, spoke, NO_BROADCASTS);
            network.oneWay(spoke, 0, setUp == SetUp.SPOKES_BROADCAST ? Channel.PERFECT : NO_BROADCASTS);
        }
        attach(
                hub,
                setUp,
                setUp == SetUp.HUB_CALLS_OVER_IPV6
                        ? others.stream().map(TestNode::linkLocal).toList()
                        : List.of());
        for (TestNode spoke : others) {
            attach(
                    spoke,
                    setUp,
                    switch (setUp) {
                        case SPOKES_CALL_ON_ETHERNET -> List.of(hub.address());
                        case SPOKES_CALL_A_SECOND_ADDRESS_ON_ETHERNET -> List.of(hub.secondAddress());
                        case DUAL_STACK_SPOKES_CALL_OVER_IPV6 -> List.of(hub.linkLocal());
                        default -> List.of();
                    });
        }
        if (signed) {
            network.nodes().forEach(node -> node.configure(settings -> settings.withKeyring(KEYS)));
        }
        return network;
    }

    private static void attach(TestNode node, SetUp setUp, List<Address> peers) {
        boolean isEthernet =
                setUp == SetUp.SPOKES_CALL_ON_ETHERNET || setUp == SetUp.SPOKES_CALL_A_SECOND_ADDRESS_ON_ETHERNET;
        node.addInterface(new MeshInterface(
                TestNode.RADIO,
                isEthernet ? LinkType.WIRED : LinkType.TUNNEL,
                1420,
                true,
                Optional.of(node.address()).filter(_address -> setUp != SetUp.HUB_CALLS_OVER_IPV6),
                Optional.of(node.linkLocal()),
                LinkTuning.DEFAULT,
                OptionalLong.empty(),
                peers));
    }

    private static TestNetwork running(TestNetwork network) {
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        return network;
    }

    private static long linksUp(TestNode node) {
        return node.status().neighbors().stream()
                .filter(link -> link.state() == NeighborStatus.State.UP)
                .count();
    }

    private static void assertFlawless(TestNetwork network) {
        assertThat(linksUp(network.node(0))).isEqualTo(network.nodes().size() - 1);
        for (TestNode node : network.nodes()) {
            assertThat(node.status().mismatches()).isEmpty();
            assertThat(node.status().counters().dropped().get(DropReason.REPLAY))
                    .isZero();
            assertThat(node.status().neighbors()).isNotEmpty().allSatisfy(link -> {
                assertThat(link.state()).isEqualTo(NeighborStatus.State.UP);
                assertThat(link.deliveryIn()).isEqualTo(1);
            });
        }
    }

    private static long datagramsOver(TestNetwork network, int sender, long millis) {
        long[] count = {0};
        network.listen((node, _payload) -> count[0] += node == network.node(sender) ? 1 : 0);
        network.runFor(millis);
        return count[0];
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void spokesReachEachOtherOverLinksThatSeemPerfect(Mode mode) {
        for (SetUp setUp : SetUp.values()) {
            for (boolean signed : List.of(false, true)) {
                TestNetwork network = running(hub(3, setUp, mode, signed));
                SteadyFlow flow = new SteadyFlow(network, 1, 3, 10);
                network.runFor(20_000);

                assertThat(flow.longestGapMillis())
                        .as("%s, signed %s", setUp, signed)
                        .isLessThan(1000);
                assertThat(Meshes.linkFailures(network)).isZero();
                assertFlawless(network);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(SetUp.class)
    void eitherEndRestartsWithoutLossAndChangesThenCrossAtOnce(SetUp setUp) {
        for (int restarted : List.of(0, 1)) {
            TestNetwork network = running(hub(3, setUp, Mode.STAR, true));
            SteadyFlow flow = new SteadyFlow(network, 1, 2, 20);
            network.node(restarted).suspend();
            network.runFor(500);
            network.node(restarted).start();
            network.runFor(3000);
            assertFlawless(network);

            network.node(3).announce(LAN);
            assertThat(network.runUntil(() -> network.node(1).table().containsKey(LAN), 1000))
                    .isTrue();
            network.runFor(40_000);
            assertThat(flow.longestGapMillis()).isLessThan(100);
            assertFlawless(network);
        }
    }

    @Test
    void aHubThatWasKilledCallsTheNextHopsOfItsRoutes() {
        TestNetwork network = running(hub(3, SetUp.SPOKES_BROADCAST, Mode.STAR, true));
        network.node(0).kill();
        network.node(0).start();

        assertThat(network.runUntil(() -> linksUp(network.node(0)) == 3, 1500)).isTrue();
    }

    @Test
    void aHubWithoutRoutesIsCalledSoonAfterItsRestart() {
        TestNetwork network = running(hub(8, SetUp.SPOKES_BROADCAST, Mode.DST, false));
        network.node(0).suspend();
        network.runFor(1000);
        network.node(0).start();

        assertThat(network.runUntil(() -> linksUp(network.node(0)) == 8, 2500)).isTrue();
    }

    @Test
    void aLearnedPeerIsForgottenAndAListedOneIsCalledForEver() {
        TestNetwork learning = running(hub(1, SetUp.SPOKES_BROADCAST, Mode.STAR, false));
        TestNetwork calling = running(hub(10, SetUp.HUB_CALLS_OVER_IPV6, Mode.STAR, false));
        for (TestNetwork network : List.of(learning, calling)) {
            network.nodes().stream().skip(1).forEach(TestNode::powerOff);
            network.runFor(1_000_000);
        }
        int broadcasts = 100_000 / 3000;

        assertThat(datagramsOver(learning, 0, 100_000)).isLessThanOrEqualTo(broadcasts);
        assertThat(datagramsOver(calling, 0, 100_000)).isLessThanOrEqualTo(broadcasts + 10 * 7);
        calling.node(4).start();
        assertThat(calling.runUntil(() -> linksUp(calling.node(4)) == 1, 20_000))
                .isTrue();
    }

    @Test
    void aTunnelWithOnePeerSendsNoCopiesUntilItsBroadcastsStopArriving() {
        TestNetwork network = hub(1, SetUp.SPOKES_BROADCAST, Mode.STAR, false);
        network.link(0, 1);
        running(network);
        assertThat(datagramsOver(network, 0, 300_000)).isLessThanOrEqualTo(300 / 15 + 1);

        network.oneWay(0, 1, NO_BROADCASTS);
        network.runFor(25_000);
        network.node(0).announce(LAN);
        assertThat(network.runUntil(() -> network.node(1).table().containsKey(LAN), 500))
                .isTrue();
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    void aDistantHubOfFiftySpokesIsQuickAndQuiet() {
        TestNetwork network = hub(50, SetUp.SPOKES_BROADCAST, Mode.STAR, true);
        for (int spoke = 1; spoke <= 50; spoke++) {
            network.setSpeedAndDelay(0, spoke, new RadioLink.SpeedAndDelay(OptionalDouble.empty(), 10 + spoke / 2));
        }
        network.startAll();
        Meshes.awaitCorrectRoutes(network, 15_000);
        network.runFor(Meshes.SETTLE_MILLIS);
        assertFlawless(network);
        assertThat(datagramsOver(network, 0, 60_000)).isLessThanOrEqualTo(5 * 51);

        SteadyFlow flow = new SteadyFlow(network, 1, 2, 50);
        assertThat(datagramsOver(network, 0, 30_000)).isLessThan(30 * 15);
        network.node(50).announce(LAN);
        assertThat(network.runUntil(() -> network.node(1).table().containsKey(LAN), 1000))
                .isTrue();

        network.node(0).suspend();
        network.node(0).start();
        assertThat(network.runUntil(() -> linksUp(network.node(0)) == 50, 4000)).isTrue();
        network.runFor(40_000);
        assertThat(flow.longestGapMillis()).isLessThan(150);
        assertThat(Audit.fault(network)).isEmpty();
    }
}
