package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class LivenessTest {

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aDaemonThatStallsAtAnyMomentOfTheHandshakeLosesNoLink(int stalled) {
        for (int millis = 0; millis < 400; millis += 5) {
            TestNetwork pair = new TestNetwork(2, millis);
            // The first hellos have to cross.
            pair.link(0, 1, Channel.PERFECT.disordered(80, 0));
            pair.startAll();
            pair.runFor(millis);
            pair.node(stalled).pause(2000);
            pair.runFor(10_000);

            assertThat(Meshes.linkFailures(pair)).as("after %d ms", millis).isZero();
            assertThat(Audit.fault(pair)).isEmpty();
        }
    }

    @Test
    void anIdleMeshSendsOnlyRareSmallHellos() {
        TestNetwork network = Meshes.settled(Meshes.grid(5, 1));
        long updates = Meshes.updates(network);

        assertThat(Meshes.controlBytesOver(network, 3_600_000)).isBetween(3.0, 4.0);
        assertThat(Meshes.updates(network)).isEqualTo(updates);
        assertThat(Meshes.total(network, Counters::probes)).isZero();
    }

    @Test
    void aNewcomerIsAnsweredAtOnce() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 2));
        TestNode newcomer = network.addNode();
        network.link(3, 4);
        newcomer.start();

        Meshes.awaitCorrectRoutes(network, 300);
    }

    @ParameterizedTest
    @CsvSource({"50, true, 700", "50, false, 700", "10, false, 900", "2, false, 2100", "0.1, false, 20100"})
    void aSilentCutUnderTrafficIsRepairedQuickly(double packetsPerSecond, boolean twoWay, long maxOutageMillis) {
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.settled(Meshes.ring(8, seed));
            SteadyFlow there = new SteadyFlow(network, 0, 3, packetsPerSecond);
            SteadyFlow back = twoWay ? new SteadyFlow(network, 3, 0, packetsPerSecond) : there;
            network.runFor(20_000 + 97 * seed);
            network.cut(1, 2);
            network.runFor(40_000);

            assertThat(Math.max(there.longestGapMillis(), back.longestGapMillis()))
                    .isLessThanOrEqualTo(maxOutageMillis);
        }
    }

    @Test
    void aRelayThatLosesPowerUnderAOneWayFlowIsLeftInAboutASecond() {
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.settled(Meshes.ring(8, seed));
            SteadyFlow flow = new SteadyFlow(network, 0, 3, 50);
            network.runFor(10_000 + 97 * seed);
            network.node(2).powerOff();
            network.runFor(10_000);

            assertThat(flow.longestGapMillis()).isLessThan(1100);
        }
    }

    @Test
    void aLinkThatFailsOnlyInTheDirectionOfTheDataIsLeft() {
        TestNetwork network = Meshes.settled(Meshes.ring(8, 3));
        SteadyFlow flow = new SteadyFlow(network, 0, 3, 50);
        network.runFor(10_000);
        network.oneWay(1, 2, null);
        network.runFor(10_000);

        assertThat(flow.longestGapMillis()).isLessThan(1000);
        assertThat(Meshes.link(network, 1, 2).state()).isEqualTo(NeighborStatus.State.ONE_WAY);
    }

    @Test
    void anIdleLinkIsCheckedWhenItIsFirstUsed() {
        TestNetwork network = Meshes.settled(Meshes.ring(8, 4));
        network.cut(1, 2);
        SteadyFlow flow = new SteadyFlow(network, 0, 3, 50);
        network.runFor(5000);

        assertThat(flow.longestGapMillis()).isLessThan(600);
    }

    @Test
    void macFeedbackIsTheFirstToTell() {
        TestNetwork network = Meshes.settled(Meshes.ring(8, 5));
        network.giveMacFeedback();
        new SteadyFlow(network, 0, 3, 50);
        network.runFor(10_000);
        assertThat(Meshes.link(network, 1, 2).inUse()).isTrue();
        assertThat(Meshes.link(network, 5, 6).inUse()).isFalse();
        network.cut(1, 2);
        network.runFor(300);

        assertThat(Meshes.link(network, 1, 2).lastDown()).contains(DownReason.MAC_FEEDBACK);
    }

    @Test
    void alarmsAboutALinkThatAnswersChangeNothing() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 6));
        Peer peer = Meshes.link(network, 0, 1).peer();
        network.node(0).handle(new Event.StationAlarm(peer));
        network.runFor(1000);
        network.node(0).handle(new Event.ResolutionFailed(peer));
        network.runFor(1000);

        assertThat(Meshes.total(network, Counters::probes)).isEqualTo(2);
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPausedDaemonIsNotADeadLink(boolean kernelProbes) {
        TestNetwork network = Meshes.line(3, 7);
        network.nodes()
                .forEach(node ->
                        node.addInterface(TestNode.RADIO, LinkType.TUNNEL, 1420, kernelProbes, LinkTuning.DEFAULT));
        Meshes.settled(network);
        SteadyFlow flow = new SteadyFlow(network, 0, 2, 50);
        for (int pause = 0; pause < 20; pause++) {
            network.runFor(3100);
            network.node(pause % 3).pause(2000);
        }
        network.runFor(10_000);

        assertThat(Meshes.linkFailures(network)).isZero();
        assertThat(flow.longestGapMillis()).isLessThan(50);
    }

    @Test
    void aSlowLinkTeachesPatience() {
        long failures = 0;
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.line(2, seed);
            network.link(0, 1, Channel.PERFECT.disordered(500, 0));
            Meshes.settled(network);
            for (int burst = 0; burst < 50; burst++) {
                failures -= burst == 10 ? Meshes.linkFailures(network) : 0;
                SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);
                network.runFor(1000);
                flow.stop();
                network.runFor(7000);
            }
            failures += Meshes.linkFailures(network);
            assertThat(Audit.fault(network)).isEmpty();
        }

        assertThat(failures)
                .as("false failures after the first ten bursts, with round trips of up to 1 s")
                .isZero();
    }

    @Test
    void anInterfaceThatIsTakenOutOfTheMeshSaysGoodbye() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 13));
        network.node(1).handle(new Event.InterfaceDown(TestNode.RADIO));
        network.runFor(10);

        assertThat(Meshes.link(network, 0, 1).lastDown()).contains(DownReason.GOODBYE);
    }

    @Test
    void aTunnelWithoutKernelProbesIsStillWatched() {
        TestNetwork network = Meshes.ring(4, 8);
        network.nodes()
                .forEach(node -> node.addInterface(TestNode.RADIO, LinkType.TUNNEL, 1420, false, LinkTuning.DEFAULT));
        Meshes.settled(network);
        SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);
        network.runFor(10_000);
        network.cut(0, 1);
        network.runFor(20_000);

        assertThat(flow.longestGapMillis()).isBetween(3000L, 4500L);
    }

    @Test
    void aLinkThatWorksOneWayIsNeverUsedAndCostsLittle() {
        TestNetwork network = Meshes.line(3, 9);
        network.oneWay(0, 2, Channel.PERFECT);
        Meshes.settled(network);

        assertThat(Meshes.link(network, 2, 0).state()).isEqualTo(NeighborStatus.State.ONE_WAY);
        assertThat(Meshes.nextHop(network, 2, 0)).isEqualTo(1);
        assertThat(Meshes.controlBytesOver(network, 600_000)).isLessThan(5);
    }

    @Test
    void anIdleLinkThatTurnsOneWayIsGivenUpAtBothEnds() {
        TestNetwork network = Meshes.settled(Meshes.ring(3, 10));
        network.oneWay(0, 1, null);

        Meshes.awaitCorrectRoutes(network, 30_000);
        assertThat(Meshes.link(network, 1, 0).lastDown()).contains(DownReason.HELLO_TIMEOUT);
        assertThat(Meshes.link(network, 0, 1).lastDown()).contains(DownReason.ONE_WAY);
    }

    @Test
    void anInterfaceThatBouncesBringsItsLinksBack() {
        TestNetwork network = Meshes.settled(Meshes.line(3, 11));
        for (int bounce = 0; bounce < 20; bounce++) {
            network.node(1).handle(new Event.InterfaceDown(TestNode.RADIO));
            network.runFor(bounce * 50L);
            network.node(1).addInterface(network.node(1).spec(TestNode.RADIO));
            network.runFor(10);
            Meshes.awaitCorrectRoutes(network, 3000);
        }
        network.runFor(10_000);

        assertThat(Audit.fault(network)).isEmpty();
        network.runFor(900_000);
        assertThat(Meshes.link(network, 0, 1).cost())
                .as("once it is trusted again")
                .contains(Cost.RADIO_HOP);
    }

    @Test
    void ofTwoLinksToOneNeighborTheCheaperIsUsedAndTheOtherStandsBy() {
        TestNetwork network = Meshes.line(2, 12);
        network.wire(0, 1, 4, 4, Channel.PERFECT);
        Meshes.settled(network);
        assertThat(network.node(0).nextHop(network.node(1).address()).interfaceName())
                .isEqualTo("wire1");

        network.node(0).handle(new Event.InterfaceDown("wire1"));
        network.runFor(1);
        assertThat(network.node(0).nextHop(network.node(1).address()).interfaceName())
                .isEqualTo(TestNode.RADIO);
    }
}
