package org.starmesh.core.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Questions.linksOf;
import static org.starmesh.sim.fixture.Questions.survey;
import static org.starmesh.sim.fixture.Questions.trueLinks;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Counters;
import org.starmesh.core.Event;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.Nameplate;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.PacketType;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Survey;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.benchmark.SurveyTrial;
import org.starmesh.sim.fixture.Bottleneck;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class SurveyTest {
    private static final Channel LOSSY = Channel.PERFECT.delivering(0.7, 0.7);

    private static TestNetwork rested(TestNetwork network) {
        Questions.named(network).startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        return network;
    }

    private static TestNetwork grid(Channel channel, long seed) {
        TestNetwork network = new TestNetwork(25, seed);
        for (int i = 0; i < 25; i++) {
            if (i % 5 > 0) {
                network.link(i, i - 1, channel);
            }
            if (i >= 5) {
                network.link(i, i - 5, channel);
            }
        }
        return network;
    }

    private static List<RouterId> ids(TestNetwork network, int... nodes) {
        return Arrays.stream(nodes).mapToObj(node -> network.node(node).id()).toList();
    }

    private static long surveyBytes(TestNetwork network) {
        return Meshes.total(
                network, counters -> counters.sent().get(PacketType.SURVEY).bytes());
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void everyRouterGivesItsAccountInEveryMode(Mode mode) {
        TestNetwork network = rested(Keys.keyed(Meshes.grid(4, 1).inMode(mode), Keys.key(1)));
        network.node(9).announce(new Prefix(Address.ipv4(0), 0));

        Survey survey = survey(network, 0);

        assertThat(linksOf(survey)).isEqualTo(trueLinks(network, 0));
        assertThat(survey.silent()).isEmpty();
        assertThat(survey.answers()).hasSize(16).allSatisfy(answer -> {
            TestNode node =
                    network.node(answer.router().bits() - network.node(0).id().bits());
            assertThat(answer.nameplate()).isEqualTo(node.settings().nameplate());
            assertThat(answer.isGateway()).isEqualTo(node == network.node(9));
            assertThat(answer.address()).contains(node.address());
            assertThat(answer.uptimeMinutes()).isEqualTo(2);
            assertThat(answer.problems()).contains(List.of());
            assertThat(answer.links().stream().map(Survey.LinkReading::cost))
                    .isEqualTo(node.status().neighbors().stream()
                            .map(NeighborStatus::cost)
                            .toList());
        });
    }

    @Test
    void eachDirectionOfALinkHasItsOwnDelivery() {
        TestNetwork network = Meshes.line(3, 1);
        network.oneWay(1, 2, Channel.radio(0.6));
        rested(network).runFor(600_000);

        Map<String, Survey.LinkReading> links = survey(network, 0).liveLinks().stream()
                .collect(
                        Collectors.toMap(each -> each.from() + ">" + each.link().neighbor(), each -> each.link()));

        assertThat(links.get("10.0.0.2>10.0.0.3").deliveryOut().orElseThrow()).isBetween(40, 80);
        assertThat(links.get("10.0.0.2>10.0.0.3").deliveryIn()).isEqualTo(100);
        assertThat(links.get("10.0.0.3>10.0.0.2").deliveryOut()).hasValue(100);
    }

    @Test
    void aLinkOnStandbyIsListedWithItsCostWhileItLives() {
        TestNetwork network = Meshes.ring(3, 2);
        network.link(0, 1, LOSSY);
        rested(network).runFor(600_000);
        assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(NeighborStatus.State.STANDBY);

        Survey survey = survey(network, 2);
        network.cut(0, 1);

        assertThat(linksOf(survey)).hasSize(6);
        assertThat(survey.answers().get(0).links().get(0).cost().orElseThrow().value())
                .isGreaterThan(32);
        assertThat(linksOf(survey(network, 2))).isEqualTo(trueLinks(network, 2));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void linksThatHaveJustChangedAreReportedAsTheyAre(boolean isLossy) {
        Channel channel = isLossy ? LOSSY : Channel.PERFECT;
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = grid(channel, seed);
            Random random = new Random(seed);
            int mended = 5 + random.nextInt(20);
            network.cut(mended, mended - 5);
            rested(network);
            network.link(mended, mended - 5, channel);
            int cut = 1 + 5 * random.nextInt(5) + random.nextInt(4);
            network.cut(cut, cut - 1);
            int asker = random.nextInt(25);

            Survey survey = survey(network, asker);

            assertThat(linksOf(survey)).as("seed %d", seed).hasSameElementsAs(trueLinks(network, asker));
            assertThat(survey.durationMillis()).as("seed %d", seed).isLessThan(5000);
        }
    }

    @Test
    void aLinkThatHasJustBecomeOneWayIsLeftOutAndHidesNobody() {
        for (int at = 0; at < 16; at++) {
            TestNetwork network = rested(Meshes.ring(8, at));
            int a = at % 8;
            int b = (at + 1) % 8;
            network.oneWay(at < 8 ? a : b, at < 8 ? b : a, null);

            assertThat(linksOf(survey(network, 0))).as("case %d", at).hasSameElementsAs(trueLinks(network, 0));
        }
    }

    @Test
    void aSurveyChangesNoRouteAndLeavesTheMeshAsQuietAsBefore() {
        TestNetwork network = rested(Meshes.grid(4, 2));
        double before = Meshes.controlBytesOver(network, 600_000);
        long routeChanges = Meshes.total(network, Counters::routeChanges);
        assertThat(surveyBytes(network)).isZero();

        survey(network, 5);
        network.runFor(1000);
        long spent = surveyBytes(network);

        assertThat(Meshes.controlBytesOver(network, 600_000)).isCloseTo(before, Percentage.withPercentage(10));
        assertThat(surveyBytes(network)).isPositive().isEqualTo(spent);
        assertThat(Meshes.total(network, Counters::routeChanges)).isEqualTo(routeChanges);
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void releasedRoutersAreSilentAndHideNobody(Mode mode) {
        TestNetwork network = Questions.named(Meshes.line(8, 3).inMode(mode));
        IntStream.of(1, 2, 5).forEach(node -> Questions.actAsReleased(network.node(node)));
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);

        Survey survey = survey(network, 0);

        assertThat(survey.answers().stream().map(Survey.Answer::router)).isEqualTo(ids(network, 0, 3, 4, 6, 7));
        assertThat(survey.silent()).isEqualTo(ids(network, 1, 2, 5));
        assertThat(linksOf(survey)).hasSize(8).isSubsetOf(trueLinks(network, 0));
        assertThat(network.node(0).router().nameplates())
                .containsKey(network.node(7).id());
    }

    @Test
    void aDeadLinkToAReleasedRouterIsLeftOut() {
        TestNetwork network = Questions.named(Meshes.ring(5, 4));
        Questions.actAsReleased(network.node(2));
        Meshes.settled(network).cut(1, 2);

        assertThat(linksOf(survey(network, 0))).contains("10.0.0.4>10.0.0.3").doesNotContain("10.0.0.2>10.0.0.3");
    }

    @Test
    void aRouterThatDeclinesTellsNothingButStillRelays() {
        TestNetwork network = Meshes.line(3, 5);
        network.node(1).configure(settings -> settings.withSurveysAnswered(false));

        Survey survey = survey(rested(network), 0);

        assertThat(survey.answers()).extracting(Survey.Answer::declines).containsExactly(false, true, false);
        assertThat(survey.answers().get(1).links()).isEmpty();
        assertThat(survey.answers().get(1).nameplate()).isEqualTo(Nameplate.BLANK);
        assertThat(linksOf(survey)).containsExactly("10.0.0.1>10.0.0.2", "10.0.0.3>10.0.0.2");
        assertThat(survey(network, 1).answers()).noneMatch(Survey.Answer::declines);
    }

    @Test
    void aRouterThatDeclinesHidesNeitherSlowChildrenNorThoseBehindAReleasedOne() {
        TestNetwork network = Questions.named(Meshes.line(5, 1));
        network.node(1).configure(settings -> settings.withSurveysAnswered(false));
        Questions.actAsReleased(network.node(2));

        Survey survey = survey(Meshes.settled(network), 0);

        assertThat(survey.answers().stream().map(Survey.Answer::router)).isEqualTo(ids(network, 0, 1, 3, 4));
    }

    @Test
    void aTraceThatWantsASurveysNumberDoesNotDisplaceIt() {
        TestNetwork network = Questions.named(Meshes.line(2, 1));
        List<ByteBuffer> ofNeighbor = Datagrams.recordFrom(network, 1);
        Meshes.settled(network);
        network.listen((_node, payload) -> DatagramText.describe(payload).stream()
                .filter(line -> line.contains("survey of"))
                .map(line -> Integer.parseUnsignedInt(line.substring(5, 13), 16))
                .forEach(wave -> network.clock.after(
                        1,
                        () -> Datagrams.forge(
                                network.node(0),
                                network.node(1),
                                ofNeighbor.get(0),
                                new WaveMessage.Question(
                                        wave - 1,
                                        true,
                                        0,
                                        network.node(1).id(),
                                        new Topic.Path(
                                                network.node(0).address(),
                                                Optional.of(network.node(1).address()),
                                                false,
                                                List.of()))))));

        assertThat(survey(network, 0).answers()).hasSize(2);
    }

    @Test
    void theLastNeighborsRememberARouterThatWentLongAgo() {
        TestNetwork network = rested(Meshes.ring(6, 6));
        network.node(3).powerOff();
        List<Survey.Departure> fresh = departures(survey(network, 0, Survey.Scope.HISTORY));
        network.runFor(7_200_000);
        List<Survey.Departure> old = departures(survey(network, 0, Survey.Scope.HISTORY));

        assertThat(fresh).hasSize(2).allMatch(each -> each.silentSeconds() < 60);
        assertThat(old).hasSize(2).allSatisfy(each -> {
            assertThat(each.link().neighbor()).isEqualTo(network.node(3).id());
            assertThat(each.silentSeconds()).isBetween(7200L, 7260L);
            assertThat(each.reason()).isPresent();
        });
        network.node(3).start();
        network.runFor(10_000);
        assertThat(departures(survey(network, 0, Survey.Scope.HISTORY))).isEmpty();
    }

    private static List<Survey.Departure> departures(Survey survey) {
        return survey.answers().stream()
                .flatMap(answer -> answer.departures().stream())
                .toList();
    }

    @Test
    void aRelayThatDiesDuringTheSurveyHidesNobodyWhoHasAnotherWay() {
        for (int delay = 20; delay < 200; delay += 30) {
            TestNetwork network = rested(Meshes.grid(4, delay));
            network.clock.after(delay, network.node(1)::powerOff);

            Survey survey = survey(network, 0);

            Set<RouterId> answered =
                    survey.answers().stream().map(Survey.Answer::router).collect(Collectors.toSet());
            assertThat(answered).as("after %d ms", delay).hasSize(15);
            assertThat(survey.silent()).isEqualTo(ids(network, 1));
        }
    }

    @Test
    void longAnswersCrossLinksWithASmallMtu() {
        TestNetwork network = Meshes.line(4, 7);
        Random random = new Random(7);
        List<Survey.Problem> problems = IntStream.range(0, 10)
                .mapToObj(i -> new Survey.Problem("kind" + i, new BigInteger(1500, random).toString(36), "äöü"))
                .toList();
        network.nodes().forEach(node -> {
            node.addInterface(TestNode.RADIO, LinkType.WIRELESS, 400, true, LinkTuning.DEFAULT);
            node.filterEvents(event ->
                    event instanceof Event.Examined asked ? new Event.Examined(asked.scope(), problems) : event);
        });
        IntStream.range(1, 4).forEach(i -> network.link(i - 1, i, LOSSY.losingFramesOver(414)));

        assertThat(survey(rested(network), 0, Survey.Scope.PROBLEMS).answers())
                .hasSize(4)
                .allSatisfy(answer -> assertThat(answer.problems()).contains(problems));
    }

    @Test
    void askingWithoutPauseFromEveryNodeCostsLessThanTwiceAsMuchAsFromOne() {
        double one = bytesWhileAsked(1);
        assertThat(one).isLessThan(200);
        assertThat(bytesWhileAsked(25)).isLessThan(2 * one);
    }

    private static double bytesWhileAsked(int askers) {
        TestNetwork network = rested(Meshes.grid(5, 8));
        List<TestNode> asking = network.nodes().subList(0, askers);
        long before = network.controlBytes();
        for (int step = 0; step < 3000; step++) {
            asking.forEach(node -> node.handle(new Event.StartSurvey(Survey.Scope.LINKS)));
            network.runFor(100);
        }
        assertThat(asking)
                .filteredOn(node -> node.log().stream()
                        .anyMatch(action -> action instanceof Action.Surveyed done
                                && done.survey().answers().size() == 25))
                .hasSizeGreaterThan(askers * 3 / 4);
        return (network.controlBytes() - before) / 300.0 / 25;
    }

    @Test
    void aSurveyKeepsWithinTheBudgetOfASlowLink() {
        TestNetwork network = Meshes.line(8, 9);
        for (int i = 1; i < 8; i++) {
            network.setBottleneck(network.radioLink(i, i - 1), new Bottleneck(9600, 2000));
            network.setBottleneck(network.radioLink(i - 1, i), new Bottleneck(9600, 2000));
        }
        rested(network);
        assertThat(linksOf(survey(network, 0))).isEqualTo(trueLinks(network, 0));

        List<ByteBuffer> sent = Datagrams.recordFrom(network, 1);
        for (int second = 0; second < 300; second++) {
            network.node(0).handle(new Event.StartSurvey(Survey.Scope.LINKS));
            network.node(0).handle(new Event.StartTrace(network.node(7).address()));
            network.runFor(1000);
        }

        double share = sent.stream().mapToInt(each -> 42 + each.remaining()).sum() * 8.0 / 300 / 9600;
        assertThat(share).isBetween(0.01, 0.3);
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @Test
    @Tag("slow")
    void threeHundredRoutersAnswerWithinTenSecondsForAKilobyteEach() {
        SurveyTrial.Result result = SurveyTrial.measure(SurveyTrial.settled(SurveyTrial.Layout.GRID, Mode.STAR, 5), 0);

        assertThat(result.survey().answers()).hasSize(300);
        assertThat(result.survey().durationMillis()).isLessThan(10_000);
        assertThat(result.bytesPerNode()).isLessThan(1000);
    }
}
