package org.starmesh.core.naming;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Event;
import org.starmesh.core.Nameplate;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class NameGossipTest {
    private static void assertAllKnowAll(TestNetwork network) {
        Map<RouterId, Nameplate> truth = network.nodes().stream()
                .collect(Collectors.toMap(TestNode::id, node -> node.settings().nameplate()));
        assertThat(network.nodes())
                .allSatisfy(node -> assertThat(node.router().nameplates()).isEqualTo(truth));
    }

    private static void rename(TestNode node, String name) {
        node.configure(settings -> settings.withNameplate(Nameplate.named(name)));
    }

    private static List<TestNode> recordSendersOfNames(TestNetwork network) {
        List<TestNode> senders = new ArrayList<>();
        network.listen((node, payload) -> {
            if (DatagramText.describe(payload).stream().anyMatch(line -> line.startsWith("names"))) {
                senders.add(node);
            }
        });
        return senders;
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void everyRouterSoonKnowsEveryNameAndThenSendsNone(Mode mode) {
        TestNetwork network = Questions.named(Keys.keyed(Meshes.grid(4, 1).inMode(mode), Keys.key(1)));
        network.startAll();
        network.runFor(10_000);
        assertAllKnowAll(network);

        network.runFor(10_000);
        List<TestNode> senders = recordSendersOfNames(network);
        network.runFor(7_200_000);
        assertThat(senders).isEmpty();
    }

    @Test
    void aNewNameReplacesTheOldAfterAReloadOrARestart() {
        TestNetwork network = Meshes.settled(Questions.named(Meshes.line(5, 2)));
        for (String name : List.of("zz", "aa", "mm")) {
            rename(network.node(0), name);
            network.node(4).suspend();
            rename(network.node(4), name);
            network.node(4).start();
            network.runFor(10_000);

            assertAllKnowAll(network);
        }
    }

    @Test
    void twoMeshesThatMeetLearnEachOthersNames() {
        TestNetwork network = Questions.named(Meshes.line(8, 3));
        network.cut(3, 4);
        Meshes.settled(network).link(3, 4);
        network.runFor(60_000);

        assertAllKnowAll(network);
    }

    @Test
    void aSurveyFillsTheGapsThatLossHasLeft() {
        for (int seed = 0; seed < 5; seed++) {
            TestNetwork network = Questions.named(new TestNetwork(8, seed));
            IntStream.range(1, 8).forEach(i -> network.link(i - 1, i, Channel.radio(0.6)));
            network.startAll();
            network.runFor(Meshes.SETTLE_MILLIS);
            Questions.survey(network, 0);

            assertThat(network.node(0).router().nameplates()).hasSize(8);
        }
    }

    @Test
    void aSurveyFindsThatANameIsOutOfDate() {
        TestNetwork network = Meshes.settled(Questions.named(Meshes.line(3, 6)));
        network.node(0).filterEvents(event -> event instanceof Event.Datagram ? null : event);
        rename(network.node(2), "barn");
        network.runFor(3000);
        network.node(0).filterEvents(event -> event);

        assertThat(Questions.survey(network, 0).answers().get(2).nameplate()).isEqualTo(Nameplate.named("barn"));
        assertAllKnowAll(network);
    }

    @Test
    void aSurveyCarriesANewNamePastAReleasedRouterThoughItsVersionIsNoHigher() {
        TestNetwork network = Questions.named(Meshes.line(4, 7));
        Questions.actAsReleased(network.node(2));
        Meshes.settled(network);
        for (String name : List.of("openwrt", "farm", "a")) {
            network.node(3).stop();
            rename(network.node(3), name);
            network.node(3).start();
            network.runFor(30_000);
            Questions.survey(network, 0);
            network.runFor(5000);

            assertThat(network.nodes().subList(0, 2))
                    .allSatisfy(node -> assertThat(node.router().nameplates())
                            .containsEntry(network.node(3).id(), Nameplate.named(name)));
        }
    }

    @Test
    void namesWithoutEndFillNeitherTheRosterNorAQueue() {
        Roster roster = new Roster(100);
        NameQueue queue = new NameQueue(100);
        for (int id = 1; id <= 1000; id++) {
            roster.put(new NameEntry(new RouterId(id), 1, Nameplate.named("x")), id);
            queue.add(new RouterId(id), 1);
        }

        assertThat(roster.heardLately(1000)).hasSize(100);
        assertThat(queue.take(1 << 20, roster::get).entries()).hasSize(100);
    }

    @Test
    void aRouterThatBeginsToDeclineIsForgotten() {
        TestNetwork network = Meshes.settled(Questions.named(Meshes.line(3, 4)));
        network.node(2).configure(settings -> settings.withSurveysAnswered(false));
        network.runFor(5000);

        assertThat(network.node(0).router().nameplates())
                .hasSize(2)
                .doesNotContainKey(network.node(2).id());
        assertThat(network.node(2).router().nameplates()).hasSize(3);
    }

    @Test
    void twinsAndReleasedNeighborsDoNotKeepTheMeshTalking() {
        TestNetwork network = Meshes.line(5, 5);
        network.node(3).rename(network.node(0).id());
        Questions.actAsReleased(Questions.named(network).node(4));
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);

        List<TestNode> senders = recordSendersOfNames(network);
        network.runFor(1_800_000);
        assertThat(senders).isEmpty();
    }

    @Test
    void anOddNameIsMadeSafeAndCutBetweenCharacters() {
        assertThat(Nameplate.named(" a\033[2J\nb\u202e ").name()).isEqualTo("a?[2J?b?");
        assertThat(Nameplate.named("x" + "😀".repeat(100)).name()).isEqualTo("x" + "😀".repeat(15));
    }
}
