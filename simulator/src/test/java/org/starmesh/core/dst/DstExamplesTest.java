package org.starmesh.core.dst;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.distance.SourceTracingPaper;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.SteadyFlow;

/** The examples of the paper on DST. docs/protocols/dst.md draws the network, which is rebuilt from the prose. */
class DstExamplesTest {
    @Test
    void figure2TheQueryStopsAtRoutersThatHaveARoute() {
        PaperFigure figure = new PaperFigure(Mode.DST, 7, "ag gb ge bc cd de df ef");

        assertThat(figure.speakers(() -> assertThat(figure.send('d', 'a')).isEqualTo("dega"), "query"))
                .isEqualTo("bcdef");
        assertThat(figure.path('e', 'a')).isEqualTo("ega");
    }

    @Test
    void figure2TheReplyIsRepeatedOnlyByThoseWhoseDistanceTurnedFinite() {
        PaperFigure figure = new PaperFigure(Mode.DST, 7, "ag gb ge bc cd de df ef");

        assertThat(figure.speakers(() -> figure.send('d', 'a'), "reply")).isEqualTo("bcefg");
    }

    @Test
    void aLossIsReportedThoughAPacketComesBeforeTheNextPoll() {
        PaperFigure figure = new PaperFigure(Mode.DST, 5, "ab bc cd be");
        figure.send('a', 'd');
        figure.network.runFor(5000);

        figure.node('b').pause(300);
        figure.node('d').stop();
        figure.network.runFor(299);
        figure.network.send(figure.node('b'), figure.node('e').address(), hops -> {});
        figure.network.runFor(60);

        assertThat(figure.path('a', 'd')).isEmpty();
    }

    @Test
    void aZeroHopQueryIsEnoughWhenANeighborKnowsTheWay() {
        PaperFigure figure = new PaperFigure(Mode.DST, 6, SourceTracingPaper.SIX_NODES);

        assertThat(figure.speakers(() -> assertThat(figure.send('d', 'a')).isEqualTo("dea"), "query"))
                .isEqualTo("d");
    }

    @Test
    void figure1TwoFloodsAreToldApartByLocalTimersAlone() {
        PaperFigure figure = new PaperFigure(Mode.DST, 4, "ab bc ac cd");
        SteadyFlow flow = new SteadyFlow(figure.network, figure.node('a'), Address.ipv4(0x0a00ff01), 1);
        figure.network.runFor(60_000);
        flow.stop();

        long floods = figure.node('a').status().counters().updates().get("query") / 2;
        assertThat(floods).isGreaterThan(10);
        for (char relay : "bcd".toCharArray()) {
            assertThat(figure.node(relay).status().counters().updates().get("query"))
                    .isEqualTo(floods);
        }
    }
}
