package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.modes.Mode;

/** The examples of the paper on DST and BEST. docs/protocols/dst.md draws the network, which is rebuilt from the prose. */
class SourceTracingExamplesTest {
    private static final String SIX_NODES = "ab ae bc cd de df ef";
    private static final String[] REGULAR = {"lost_destination", "distance_increased", "new_destination", "path_check"};

    @Test
    void figure2TheQueryStopsAtRoutersThatHaveARoute() {
        Figure figure = new Figure(Mode.DST, 7, "ag gb ge bc cd de df ef");

        assertThat(figure.speakers(() -> assertThat(figure.send('d', 'a')).isEqualTo("dega"), "query"))
                .isEqualTo("bcdef");
        assertThat(figure.path('e', 'a')).isEqualTo("ega");
    }

    @Test
    void figure2TheReplyIsRepeatedOnlyByThoseWhoseDistanceTurnedFinite() {
        Figure figure = new Figure(Mode.DST, 7, "ag gb ge bc cd de df ef");

        assertThat(figure.speakers(() -> figure.send('d', 'a'), "reply")).isEqualTo("bcefg");
    }

    @Test
    void aLossIsReportedThoughAPacketComesBeforeTheNextPoll() {
        Figure figure = new Figure(Mode.DST, 5, "ab bc cd be");
        figure.send('a', 'd');
        figure.network.runFor(5000);

        figure.node('b').pause(300);
        figure.node('d').stop();
        figure.network.runFor(299);
        figure.network.data.send(figure.node('b'), figure.node('e').address(), hops -> {});
        figure.network.runFor(60);

        assertThat(figure.path('a', 'd')).isEmpty();
    }

    @Test
    void aZeroHopQueryIsEnoughWhenANeighborKnowsTheWay() {
        Figure figure = new Figure(Mode.DST, 6, SIX_NODES);

        assertThat(figure.speakers(() -> assertThat(figure.send('d', 'a')).isEqualTo("dea"), "query"))
                .isEqualTo("d");
    }

    @Test
    void figure1TwoFloodsAreToldApartByLocalTimersAlone() {
        Figure figure = new Figure(Mode.DST, 4, "ab bc ac cd");
        Flow flow = new Flow(figure.network, figure.node('a'), Address.ipv4(0x0a00ff01), 1);
        figure.network.runFor(60_000);
        flow.stop();

        long floods = figure.node('a').status().counters().updates().get("query") / 2;
        assertThat(floods).isGreaterThan(10);
        for (char relay : "bcd".toCharArray()) {
            assertThat(figure.node(relay).status().counters().updates().get("query"))
                    .isEqualTo(floods);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DST", "BEST"})
    void figure4TracingAvoidsCountingToInfinity(Mode mode) {
        Figure figure = figure4(mode);

        assertThat(figure.speakers(() -> figure.fail("ae"), REGULAR)).contains("d", "e");
        assertThat(figure.send('d', 'a')).isEqualTo("dcba");
        assertThat(figure.path('d', 'a')).isEqualTo("dcba");

        long before = Meshes.updates(figure.network);
        figure.fail("bc");
        figure.network.runFor(3000);
        assertThat("cdef".chars().mapToObj(node -> figure.path((char) node, 'a')))
                .containsOnly("");
        assertThat(Meshes.updates(figure.network) - before).isLessThan(15);
    }

    /** Figure 4(g), and figure 5 for BEST: with their updates lost, c and d take each other for the way to a. */
    @ParameterizedTest
    @EnumSource(names = {"DST", "BEST"})
    void aDataPacketEndsALoopThatLostUpdatesHaveMade(Mode mode) {
        Figure figure = figure4(mode);
        figure.network.link(2, 3, Channel.PERFECT.delivering(0, 1));
        figure.fail("ae");
        figure.send('c', 'a');
        figure.fail("bc");
        assertThat(figure.path('c', 'a')).isEqualTo("cdea");
        assertThat(figure.path('d', 'a')).isEqualTo("dcba");

        assertThat(figure.speakers(() -> figure.send('d', 'a'), "path_check")).contains("c");
        assertThat(figure.path('c', 'a') + figure.path('d', 'a')).isEmpty();
    }

    private static Figure figure4(Mode mode) {
        Figure figure = new Figure(mode, 6, SIX_NODES);
        "dcf".chars().forEach(source -> figure.send((char) source, 'a'));
        // As in the figure, every table has been broadcast since a was found: each query carries one.
        figure.send('d', Address.ipv4(0x0a00ff01));
        assertThat(figure.path('d', 'a')).isEqualTo("dea");
        return figure;
    }

    @Test
    void bestReportsANewDestinationButNotAShorterPath() {
        Figure figure = new Figure(Mode.BEST, 5, "ab bc cd");

        assertThat(figure.speakers(() -> figure.link("de"), "new_destination")).isEqualTo("abcde");
        assertThat(figure.speakers(() -> figure.link("ae"), REGULAR)).isEmpty();
        assertThat(figure.path('a', 'd')).isEqualTo("aed");
    }

    /** b leaves the path through c and d in silence. When d then needs b, all that b has reported is a path through d. */
    @Test
    void aPathThatWasLeftInSilenceIsQuestionedByWhoeverMustRefuseIt() {
        Figure figure = new Figure(Mode.BEST, 6, "ab bc cd de ef");
        figure.link("af");
        figure.fail("ef");
        figure.network.runFor(3000);

        assertThat(figure.send('e', 'f')).isEqualTo("edcbaf");
        assertThat(Audit.fault(figure.network)).isEmpty();
    }
}
