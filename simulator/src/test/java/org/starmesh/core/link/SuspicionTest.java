package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Action;
import org.starmesh.core.DownReason;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Settings;
import org.starmesh.core.SuspicionReason;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** What a host that asks is told of the links that its router doubts. */
class SuspicionTest {
    private static final Set<DownReason> CONFIRMED_SUSPICIONS = Set.of(
            DownReason.HELLO_TIMEOUT,
            DownReason.PROBE_TIMEOUT,
            DownReason.MAC_FEEDBACK,
            DownReason.RESOLUTION_FAILED,
            DownReason.NO_REPLY);

    @Test
    void aHealthyLinkIsNotSuspectedThoughItIsProbed() {
        TestNetwork network = reporting(Meshes.line(2, 1));
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(60_000);

        assertThat(network.node(0).status().counters().probes()).isPositive();
        assertThat(story(network, 0, 1)).isEmpty();
        assertThat(story(network, 1, 0)).isEmpty();
    }

    @Test
    void anIdleLinkThatIsCutMissesItsHello() {
        TestNetwork network = reporting(Meshes.line(2, 2));
        network.cut(0, 1);
        network.runFor(30_000);

        assertThat(story(network, 0, 1)).containsExactly("HELLO_OVERDUE", "down: HELLO_TIMEOUT");
    }

    @Test
    void underAFlowTheSenderMissesKeepalivesAndTheReceiverMissesData() {
        TestNetwork network = reporting(Meshes.line(2, 3));
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(10_000);
        network.cut(0, 1);
        network.runFor(5000);

        assertThat(story(network, 0, 1)).containsExactly("KEEPALIVE_OVERDUE", "down: PROBE_TIMEOUT");
        assertThat(story(network, 1, 0)).containsExactly("DATA_STOPPED", "down: PROBE_TIMEOUT");
    }

    @Test
    void aFlowThatMerelyEndsIsCleared() {
        TestNetwork network = reporting(Meshes.line(2, 4));
        SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);
        network.runFor(10_000);
        flow.stop();
        network.runFor(5000);

        assertThat(story(network, 1, 0)).containsExactly("DATA_STOPPED", "cleared");
    }

    @Test
    void theProbeAtTheFirstUseOfADeadLinkGoesUnanswered() {
        TestNetwork network = reporting(Meshes.line(2, 5));
        network.cut(0, 1);
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(1000);

        assertThat(story(network, 0, 1)).containsExactly("PROBE_UNANSWERED", "down: PROBE_TIMEOUT");
    }

    @Test
    void theHostsAlarmsAreEachReportedOnceAndThenClearedOrConfirmed() {
        TestNetwork network = reporting(Meshes.line(2, 6));
        Peer peer = Meshes.link(network, 0, 1).peer();
        network.node(0).handle(new Event.StationAlarm(peer));
        network.node(0).handle(new Event.StationAlarm(peer));
        network.runFor(1000);
        network.cut(0, 1);
        network.node(0).handle(new Event.ResolutionFailed(peer));
        network.runFor(1000);

        assertThat(story(network, 0, 1))
                .containsExactly("MAC_ALARM", "cleared", "RESOLUTION_FAILED", "down: RESOLUTION_FAILED");
    }

    @Test
    void theMacCountsFailedFrames() {
        TestNetwork network = reporting(Meshes.line(2, 7));
        network.giveMacFeedback();
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(10_000);
        network.cut(0, 1);
        network.runFor(1000);

        assertThat(story(network, 0, 1)).containsExactly("MAC_FAILURES", "down: MAC_FEEDBACK");
    }

    @Test
    void aDeadDaemonStaysSuspectThoughItsKernelAnswersProbes() {
        TestNetwork network = reporting(Meshes.line(2, 8));
        network.node(1).kill();
        network.runFor(90_000);

        assertThat(story(network, 0, 1)).containsExactly("HELLO_OVERDUE", "GREETING_UNANSWERED", "down: NO_REPLY");
    }

    @Test
    void aLossNoticeCastsDoubtOnEachOfSeveralLinks() {
        TestNetwork network = Meshes.line(2, 9);
        network.wire(0, 1, 4, 4, Channel.PERFECT);
        reporting(network);
        TestNode neighbor = network.node(1);
        tellFirstNode(
                network,
                new LinkMessage.LossNotice(neighbor.id(), network.node(0).id(), 1));

        assertThat(story(network, 0, 1)).containsExactly("LOSS_NOTICE", "LOSS_NOTICE", "cleared", "cleared");
    }

    @Test
    void aHelloThatCountsLossesWithoutNamingThemIsQuestioned() {
        TestNetwork network = reporting(Meshes.line(2, 10));
        tellFirstNode(network, new LinkMessage.Hello(0, 20_000, 1, List.of()));

        assertThat(story(network, 0, 1)).containsExactly("UNNAMED_LOSSES", "cleared");
    }

    @Test
    void aNeighborThatAnotherRouterLosesUnderTrafficIsChecked() {
        TestNetwork network = reporting(Meshes.ring(3, 11));
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(10_000);
        network.node(1).powerOff();
        network.runFor(3000);

        assertThat(story(network, 2, 1)).startsWith("LOST_BY_ANOTHER_ROUTER").endsWith("down: PROBE_TIMEOUT");
    }

    @Test
    void twoFailuresInARowCastDoubtOnTheOtherLinks() {
        TestNetwork network = new TestNetwork(4, 12);
        List.of(1, 2, 3).forEach(spoke -> network.link(0, spoke));
        reporting(network);
        new SteadyFlow(network, 1, 2, 50);
        network.runFor(10_000);
        network.cut(0, 1);
        network.cut(0, 2);
        new SteadyFlow(network, 0, 2, 50);
        network.runFor(3000);

        assertThat(story(network, 0, 3)).containsExactly("OTHER_LINKS_FAILED", "cleared");
    }

    @Test
    void aSecondNeighborWithTheSameIdIsASessionConflict() {
        TestNetwork network = reporting(Meshes.line(2, 13));
        TestNode twin = network.addNode(Settings.of(network.node(1).id()));
        network.link(0, 2);
        twin.start();
        network.runFor(3000);

        assertThat(story(network, 0, 1)).containsExactly("SESSION_CONFLICT", "SESSION_CONFLICT", "cleared", "cleared");
    }

    @Test
    void aStragglerFromBeforeARestartIsASessionConflict() {
        TestNetwork network = reporting(Meshes.line(2, 14));
        List<ByteBuffer> sent = Datagrams.recordFrom(network, 1);
        network.runFor(20_000);
        network.node(1).suspend();
        network.node(1).start();
        network.runFor(1000);
        network.node(0).handle(new Event.Datagram(Meshes.link(network, 0, 1).peer(), sent.get(0)));
        network.runFor(1000);

        assertThat(story(network, 0, 1)).containsExactly("SESSION_CONFLICT", "cleared");
    }

    @Test
    void reportsEndWhenTheHostNoLongerWantsThem() {
        TestNetwork network = reporting(Meshes.line(2, 15));
        network.node(0).configure(settings -> settings.withDiagnostics(false));
        network.cut(0, 1);
        network.runFor(30_000);

        assertThat(story(network, 0, 1)).containsExactly("down: HELLO_TIMEOUT");
    }

    @Test
    void askingChangesNothingElse() {
        TestNetwork silent = Meshes.grid(3, 16);
        TestNetwork asked = Meshes.grid(3, 16);
        askForReports(asked);

        assertThat(runRoughly(asked)).isEqualTo(runRoughly(silent));
        for (int i = 0; i < silent.nodes().size(); i++) {
            assertThat(asked.node(i).status()).isEqualTo(silent.node(i).status());
            assertThat(asked.node(i).log())
                    .filteredOn(action ->
                            !(action instanceof Action.LinkSuspected || action instanceof Action.SuspicionCleared))
                    .isEqualTo(silent.node(i).log());
        }
    }

    @Test
    void everyTimeoutFollowsASuspicionAndNoReasonIsRepeated() {
        TestNetwork network = Meshes.grid(3, 17);
        askForReports(network);
        runRoughly(network);

        int confirmed = 0;
        for (TestNode node : network.nodes()) {
            Map<Peer, Set<SuspicionReason>> open = new HashMap<>();
            for (Action action : node.log()) {
                if (action instanceof Action.LinkSuspected suspected) {
                    Set<SuspicionReason> reasons = open.computeIfAbsent(suspected.peer(), _peer -> new HashSet<>());
                    assertThat(reasons).doesNotContain(suspected.reason());
                    reasons.add(suspected.reason());
                } else if (action instanceof Action.SuspicionCleared cleared) {
                    assertThat(open.remove(cleared.peer())).isNotEmpty();
                } else if (action instanceof Action.NeighborDown down) {
                    Set<SuspicionReason> reasons = open.remove(down.peer());
                    if (CONFIRMED_SUSPICIONS.contains(down.reason())) {
                        assertThat(reasons).as("before %s", down).isNotEmpty();
                        confirmed++;
                    }
                }
            }
        }
        assertThat(confirmed).isGreaterThan(10);
    }

    /** Cuts and mends the lossy rows of a 3 by 3 grid under traffic. Returns every datagram that was sent. */
    private static List<ByteBuffer> runRoughly(TestNetwork network) {
        List<ByteBuffer> sent = new ArrayList<>();
        network.listen((_node, payload) -> sent.add(payload.duplicate()));
        network.startAll();
        new SteadyFlow(network, 0, 8, 20);
        new SteadyFlow(network, 6, 2, 5);
        for (int round = 0; round < 12; round++) {
            int left = 3 * (round % 3) + round % 2;
            network.cut(left, left + 1);
            network.runFor(30_000);
            network.link(left, left + 1, Channel.radio(0.8));
            network.runFor(10_000);
        }
        return sent;
    }

    private static void askForReports(TestNetwork network) {
        network.nodes().forEach(node -> node.configure(settings -> settings.withDiagnostics(true)));
    }

    private static TestNetwork reporting(TestNetwork network) {
        askForReports(Meshes.settled(network));
        return network;
    }

    /** Node 0 gets the message as if node 1 had sent it. */
    private static void tellFirstNode(TestNetwork network, LinkMessage message) {
        List<ByteBuffer> sent = Datagrams.recordFrom(network, 1);
        network.runFor(20_000);
        Datagrams.forge(network.node(0), network.node(1), sent.get(0), message);
        network.runFor(1000);
    }

    /** What one node's host was told of the doubts about its links to another, and how they ended. */
    private static List<String> story(TestNetwork network, int from, int to) {
        List<String> story = new ArrayList<>();
        for (Action action : network.node(from).log()) {
            if (action instanceof Action.LinkSuspected suspected
                    && suspected.router().equals(network.node(to).id())) {
                story.add(suspected.reason().name());
            } else if (action instanceof Action.SuspicionCleared cleared
                    && cleared.router().equals(network.node(to).id())) {
                story.add("cleared");
            } else if (action instanceof Action.NeighborDown down
                    && down.router().equals(network.node(to).id())) {
                story.add("down: " + down.reason());
            }
        }
        return story;
    }
}
