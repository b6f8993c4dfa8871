package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Address;
import org.starmesh.core.DownReason;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

@Tag("slow")
class RestartTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRelayThatCrashesIsBackWithinSecondsWithOrWithoutItsState(boolean keepsState) {
        TestNetwork network = Meshes.settled(Meshes.line(5, 1));
        for (int flap = 0; flap < 5; flap++) {
            network.node(3).stop();
            network.runFor(2000);
            network.node(3).start();
            network.runFor(2000);
        }
        network.node(3).stop();
        network.runFor(2000);
        network.node(2).kill();
        if (!keepsState) {
            network.node(2).loseState();
        }
        network.node(2).start();
        network.node(3).start();

        Meshes.awaitCorrectRoutes(network, 3000);
        assertThat(Meshes.warnings(network.node(2))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"suspend, false", "kill, false", "kill without state, false", "kill without state, true"})
    @Tag("slow")
    void aRelayRestartsWithNoPacketLost(String how, boolean signed) {
        Prefix outside = new Prefix(Address.ipv4(0xc0000200), 24);
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.grid(4, seed);
            if (signed) {
                Keys.keyed(network, Keys.key(1));
            }
            network.node(0).announce(outside);
            network.node(15).announce(outside);
            Meshes.settled(network);
            List<SteadyFlow> flows = new ArrayList<>();
            for (int from = 0; from < 16; from++) {
                flows.add(new SteadyFlow(network, from, 15 - from, 100));
                flows.add(new SteadyFlow(network, network.node(from), outside.address(), 100));
            }
            network.runFor(2000);
            TestNode relay = network.node(seed + 3);
            if (how.equals("suspend")) {
                relay.suspend();
            } else {
                relay.kill();
            }
            if (how.contains("without")) {
                relay.loseState();
            }
            network.runFor(500L * seed);
            relay.start();
            network.runFor(8000);
            flows.forEach(SteadyFlow::stop);
            network.runFor(100);

            assertThat(flows).extracting(SteadyFlow::deliveredShare).containsOnly(1.0);
            assertThat(Meshes.linkFailures(network)).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRestartDoesNotTakeUpALinkThatWasAvoided(boolean onlyUnicastIsLost) {
        for (int seed = 0; seed < 8; seed++) {
            TestNetwork network = Meshes.line(5, seed);
            network.link(1, 3, onlyUnicastIsLost ? Channel.PERFECT.delivering(1, 0.5) : Channel.PERFECT);
            if (!onlyUnicastIsLost) {
                network.oneWay(1, 3, Channel.radio(0.3));
            }
            Meshes.settled(network);
            new SteadyFlow(network, 0, 4, 100);
            network.runFor(120_000);
            SteadyFlow flow = new SteadyFlow(network, 0, 4, 100);
            TestNode relay = network.node(onlyUnicastIsLost ? 1 : 3);
            relay.suspend();
            network.runFor(1000);
            relay.start();
            network.runFor(20_000);
            flow.stop();
            network.runFor(100);

            assertThat(flow.deliveredShare()).as("seed %d", seed).isEqualTo(1);
        }
    }

    @Test
    void aRestartWaitsForASlowerNeighborAndForALargeTable() {
        TestNetwork network = Meshes.line(6, 10);
        network.link(1, 2, Channel.PERFECT.disordered(20, 0));
        network.link(2, 3, Channel.PERFECT.disordered(20, 0));
        network.node(5).announce(Meshes.manyPrefixes(50_000));
        Meshes.settled(network);
        SteadyFlow flow = new SteadyFlow(network, 0, 5, 100);
        network.node(2).suspend();
        network.node(3).suspend();
        network.node(2).start();
        network.clock.after(8000, network.node(3)::start);

        assertThat(network.runUntil(
                        () -> network.nodes().stream()
                                .anyMatch(node -> node.table().size() < (node == network.node(5) ? 5 : 50_005)),
                        40_000))
                .isFalse();
        assertThat(flow.longestGapMillis()).isLessThan(100);
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 2000, 10_000})
    @Tag("slow")
    void anyPartOfAMeshRestartsTogetherWithNoPacketLost(int spreadMillis) {
        for (int seed = 0; seed < 20; seed++) {
            TestNetwork network = Meshes.settled(seed % 2 == 0 ? Meshes.line(6, seed) : Meshes.grid(3, seed));
            int last = network.nodes().size() - 1;
            List<SteadyFlow> flows =
                    List.of(new SteadyFlow(network, 0, last, 200), new SteadyFlow(network, last, 0, 200));
            SplittableRandom random = new SplittableRandom(seed);
            for (TestNode node : network.nodes()) {
                if (seed < 8 || random.nextInt(3) > 0) {
                    node.kill();
                    network.clock.after(500L + random.nextInt(spreadMillis), node::start);
                }
            }
            network.runFor(50_000);
            flows.forEach(SteadyFlow::stop);
            network.runFor(100);

            assertThat(flows)
                    .as("seed %d", seed)
                    .extracting(SteadyFlow::deliveredShare)
                    .containsOnly(1.0);
            assertThat(Audit.fault(network)).isEmpty();
        }
    }

    @Test
    void aCloneThatJoinsWithItsOwnNeighborsIsFoundAtOnce() {
        TestNetwork network = Meshes.line(7, 11);
        network.addNode();
        network.addNode(network.node(0).address(), Settings.of(network.node(0).id()));
        network.link(7, 8);
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        network.link(6, 7);

        assertThat(network.runUntil(() -> network.node(0).status().duplicateId(), 60_000))
                .isTrue();
    }

    @Test
    void twoClaimsOfThePreviousRunRaiseNoAlarm() {
        TestNetwork network = Meshes.line(2, 12);
        List<ByteBuffer> genuine = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        RouterId own = network.node(0).id();
        Datagrams.forge(
                network.node(0),
                network.node(1),
                genuine.get(0),
                new LinkMessage.Claims(
                        List.of(new LinkMessage.Claim(own, 7, 0, true), new LinkMessage.Claim(own, 7, 1, true))));

        assertThat(network.runUntil(() -> network.node(0).status().duplicateId(), 60_000))
                .isFalse();
    }

    @Test
    void whatChangedDuringARestartIsPutRight() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 8));
        network.node(1).kill();
        network.node(2).powerOff();
        network.node(1).start();

        assertThat(network.runUntil(
                        () -> network.node(1).table().size() == 1
                                && network.node(0).table().size() == 1,
                        7000))
                .isTrue();
    }

    /** The clone is linked to the given node of a line whose node 0 is the original. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 6})
    void aCloneWithTheSameAddressRaisesAnAlarmThatEndsWhenItIsGone(int cloneHangsOff) {
        TestNetwork network = Meshes.settled(Meshes.line(7, 9));
        TestNode clone = network.addNode(
                network.node(0).address(), Settings.of(network.node(0).id()));
        network.link(cloneHangsOff, 7);
        clone.start();
        assertThat(network.runUntil(
                        () -> network.nodes().stream()
                                .anyMatch(node -> node.status().duplicateId()),
                        20_000))
                .isTrue();
        network.runFor(120_000);
        for (int minute = 0; minute < 20; minute++) {
            assertThat(Meshes.controlBytesOver(network, 60_000)).isLessThan(50);
            assertThat(network.nodes()).anyMatch(node -> node.status().duplicateId());
        }

        clone.powerOff();
        network.runFor(1_200_000);
        assertThat(network.nodes().subList(0, 7))
                .noneMatch(node -> node.status().duplicateId());
        assertThat(Meshes.nextHop(network, 3, 0)).isEqualTo(2);
    }

    @Test
    void aGoodbyeWithdrawsTheRouterAtOnce() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 2));
        network.node(3).stop();

        Meshes.awaitCorrectRoutes(network, 200);
        assertThat(network.node(3).table()).isEmpty();
        assertThat(Meshes.link(network, 2, 3).lastDown()).contains(DownReason.GOODBYE);
    }

    @Test
    void aDeadDaemonIsGivenUpAlthoughItsKernelAnswers() {
        TestNetwork network = Meshes.settled(Meshes.line(3, 3));
        network.node(2).kill();

        Meshes.awaitCorrectRoutes(network, 60_000);
        assertThat(Meshes.link(network, 1, 2).lastDown()).contains(DownReason.NO_REPLY);
    }

    @Test
    void datagramsOfThePreviousRunCauseNoStorm() {
        TestNetwork network = Meshes.line(3, 4);
        List<ByteBuffer> old = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        network.listen((node, payload) -> {});
        network.node(1).kill();
        network.node(1).start();
        network.runFor(2000);
        long before = Meshes.updates(network);
        old.forEach(payload -> network.node(0)
                .handle(new Event.Datagram(
                        new Peer(TestNode.RADIO, network.node(1).address()), payload)));
        network.runFor(60_000);

        assertThat(Meshes.updates(network)).isEqualTo(before);
        assertThat(network.node(0).status().counters().dropped().get(DropReason.STALE))
                .isEqualTo(old.size());
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void prefixesOfThePreviousRunAreWithdrawn() {
        TestNetwork network = Meshes.line(4, 5);
        network.node(0).announce(new Prefix(Address.ipv4(0xc0000200), 24));
        Meshes.settled(network);
        assertThat(network.node(3).table()).hasSize(4);
        network.node(0).kill();
        network.node(0).loseState();
        network.node(0).announce();
        network.node(0).start();
        network.runFor(5000);

        assertThat(network.node(3).table()).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void twoRoutersWithOneIdRaiseAnAlarmAndDoNotRace(int twinHangsOff) {
        TestNetwork network = Meshes.line(4, 6);
        network.addNode(Settings.of(network.node(0).id()));
        network.link(twinHangsOff, 4);
        network.addNode();
        network.link(4, 5);
        network.addNode();
        network.link(0, 6);
        network.startAll();
        network.runFor(120_000);
        long before = Meshes.updates(network);
        network.runFor(600_000);

        assertThat(network.nodes())
                .anyMatch(node -> node.status().duplicateId()
                        && Meshes.warnings(node).get(0).contains("router id"));
        assertThat(Meshes.updates(network) - before).isLessThan(60);
    }

    @Test
    void routersThatComeAndGoForDaysAreForgotten() {
        TestNetwork network = Meshes.settled(Meshes.line(3, 7));
        for (int visitor = 3; visitor < 100; visitor++) {
            TestNode node = network.addNode();
            network.link(2, visitor);
            node.start();
            network.runFor(5000);
            node.powerOff();
            network.cut(2, visitor);
            network.runFor(1_800_000);
        }

        assertThat(Audit.fault(network)).isEmpty();
        assertThat(network.node(2).status().neighbors()).hasSize(1);
        assertThat(network.node(0).router().topology().nodes()).hasSize(3);
    }
}
