package org.starmesh.core.nsr;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;

/** The examples of the NSR paper. The route is a to f along a line; the other links come up once it is in use. */
class NsrExamplesTest {
    private final PaperFigure figure = new PaperFigure(Mode.NSR, 9, "ab bc cd de ef");

    private void routeThenAdd(String links) {
        assertThat(figure.send('a', 'f')).isEqualTo("abcdef");
        figure.link(links);
        assertThat(figure.send('a', 'f')).isEqualTo("abcdef");
    }

    private String errorsWhileSending(String expectedTrail) {
        return figure.speakers(() -> assertThat(figure.send('a', 'f')).isEqualTo(expectedTrail), "route_error");
    }

    @Test
    void figure2RequestsAndRepliesTeachTheNeighborhoodsAlongThePath() {
        figure.link("cg dh");
        assertThat(figure.knownLinks('a')).containsExactly("ab", "ba", "bc");

        figure.send('a', 'f');
        assertThat(figure.knownLinks('a')).contains("cg", "dh", "ef");
        assertThat(figure.knownLinks('f')).contains("cg", "dh", "ba");
        assertThat(figure.speakers(() -> assertThat(figure.send('f', 'a')).isEqualTo("fedcba"), "route_request"))
                .isEmpty();
    }

    @Test
    void aNeighborAnswersANonPropagatingRequestFromItsGraph() {
        figure.send('a', 'f');
        figure.link("ag");

        assertThat(figure.speakers(() -> assertThat(figure.send('g', 'f')).isEqualTo("gabcdef"), "route_request"))
                .isEqualTo("g");
    }

    /**
     * The detour delays broadcasts, so the request comes along the line. By the time of the reply, d has lost its link
     * to c.
     */
    @ParameterizedTest
    @ValueSource(strings = {"db", "dg gb", "dg gc"})
    void figure3AReplyIsRepairedOnItsWay(String detour) {
        figure.link(detour);
        for (String link : detour.split(" ", -1)) {
            figure.network.link(link.charAt(0) - 'a', link.charAt(1) - 'a', Channel.PERFECT.holdingBroadcasts(150));
        }
        List<ByteBuffer> fromC = Datagrams.recordFrom(figure.network, 2);
        long before = Meshes.updates(figure.network, "route_reply");
        figure.network.send(figure.node('a'), figure.node('f').address(), hops -> {});
        while (Meshes.updates(figure.network, "route_reply") == before) {
            figure.network.runFor(1);
        }
        Datagrams.goodbye(figure.network, figure.node('d'), figure.node('c'), fromC.get(0));
        figure.network.runFor(300);

        assertThat(figure.path('a', 'f')).endsWith("def");
        assertThat(figure.node('a').status().counters().updates().get("route_request"))
                .isEqualTo(2);
    }

    @Test
    void figure4aARelayMendsTheLinkAfterItsOwnOnceAHelloHasToldOfIt() {
        routeThenAdd("cg ge");
        figure.fail("de");
        figure.network.runFor(2000);

        assertThat(errorsWhileSending("abcgef")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"cg ge:abcgef", "cg gd:abcgdef", "cg gf:abcgf"})
    void figure4cdeARepairWithinTwoHopsSendsNoError(String story) {
        routeThenAdd(story.substring(0, 5));
        figure.fail("cd");
        figure.network.runFor(100);

        assertThat(errorsWhileSending(story.substring(6))).isEmpty();
    }

    @Test
    void rule1ARouterOutsideTheOriginalRouteReportsEvenWhatItMends() {
        routeThenAdd("cg gd gh hd");
        figure.fail("cd");
        figure.network.runFor(2000);
        figure.send('a', 'f');
        figure.fail("gd");

        assertThat(errorsWhileSending("abcghdef")).isEqualTo("bcg");
    }

    @Test
    void figure5aALongerRepairIsReportedWithItsPath() {
        routeThenAdd("cg gh hi if");
        figure.send('c', 'i');
        figure.fail("cd");

        assertThat(errorsWhileSending("abcghif")).isEqualTo("bc");
        assertThat(figure.path('a', 'f')).isEqualTo("abcghif");
    }

    @Test
    void figure5cWithNoAlternativeTheSourceSearchesAgain() {
        figure.send('a', 'f');
        figure.fail("de");

        assertThat(errorsWhileSending("abcd!")).isEqualTo("bcd");
        assertThat(figure.speakers(() -> figure.send('a', 'f'), "route_request"))
                .isEqualTo("abcd");
    }

    @Test
    void figure5dTheRouterBeforeTheFailureKeepsTheErrorIfItCanMendTheRoute() {
        routeThenAdd("cg ge");
        figure.fail("de");

        assertThat(errorsWhileSending("abcd!")).isEqualTo("d");
        assertThat(errorsWhileSending("abcgef")).isEmpty();
    }

    @Test
    void oneFailureIsReportedOnceForAllThePacketsUnderWay() {
        figure.send('a', 'f');
        figure.fail("de");
        for (int packet = 0; packet < 20; packet++) {
            figure.network.send(figure.node('a'), figure.node('f').address(), hops -> {});
        }
        figure.network.runFor(100);

        assertThat(figure.node('d').status().counters().data().get(DataOutcome.BROKEN_ROUTE))
                .isEqualTo(20);
        assertThat(figure.node('d').status().counters().updates().get("route_error"))
                .isEqualTo(1);
    }

    @Test
    void figure6RoutesAreInNeighborIdsAndNowAndThenInFull() {
        List<String> sent = new ArrayList<>();
        figure.network.listenToData((node, datagram) -> {
            if (node == figure.node('a')) {
                sent.addAll(DatagramText.describeData(datagram));
            }
        });
        new SteadyFlow(figure.network, 0, 5, 10);
        figure.network.runFor(12_000);

        assertThat(sent.stream().filter(line -> line.contains("then [10.0.0.3, 10.0.0.4, 10.0.0.5, 10.0.0.6]")))
                .hasSize(3);
        assertThat(sent.stream().filter(line -> line.matches(".*then \\[#., #., #., #.].*")))
                .hasSize(sent.size() - 3);
    }
}
