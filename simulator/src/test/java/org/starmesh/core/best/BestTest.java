package org.starmesh.core.best;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.core.RouterId;
import org.starmesh.core.distance.SourceTracingPaper;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.Prefixes;
import org.starmesh.sim.fixture.RandomHistory;

/** When BEST reports a change, and when it stays silent. */
class BestTest {
    @Test
    void bestReportsANewDestinationButNotAShorterPath() {
        PaperFigure figure = new PaperFigure(Mode.BEST, 5, "ab bc cd");

        assertThat(figure.speakers(() -> figure.link("de"), "new_destination")).isEqualTo("abcde");
        assertThat(figure.speakers(() -> figure.link("ae"), SourceTracingPaper.regularUpdateRules()))
                .isEmpty();
        assertThat(figure.path('a', 'd')).isEqualTo("aed");
    }

    /** The ends of a link went down one after the other, so one came up again without answering the other. */
    @Test
    void aHistoryInWhichADroppedLinkWentUnannounced() {
        assertThat(RandomHistory.fault(Mode.BEST, 1310)).isEmpty();
    }

    /** a must learn that b now delivers to the announcer that a refuses. */
    @Test
    void aShorterPathIsReportedIfItChangesAPrefixsAnnouncer() {
        PaperFigure figure = new PaperFigure(Mode.BEST, 7, "ab bc cd be ef fg");
        RouterId stray = figure.node('g').id();
        figure.node('a')
                .configure(settings -> settings.withAnnouncerFilter((_prefix, router) -> !router.equals(stray)));
        figure.node('d').announce(Prefixes.IPV4_LAN);
        figure.node('g').announce(Prefixes.IPV4_LAN);
        figure.network.runFor(3000);
        assertThat(figure.path('a', Prefixes.IPV4_LAN.address())).isEqualTo("abcd");

        figure.link("bg");
        assertThat(figure.node('a').router().refused()).containsKey(Prefixes.IPV4_LAN);
    }

    /**
     * b stops using the path through c and d without reporting that. When d later needs b, the only path that b has
     * reported leads through d itself.
     */
    @Test
    void aPathThatWasLeftInSilenceIsQuestionedByWhoeverMustRefuseIt() {
        PaperFigure figure = new PaperFigure(Mode.BEST, 6, "ab bc cd de ef");
        figure.link("af");
        figure.fail("ef");
        figure.network.runFor(3000);

        assertThat(figure.send('e', 'f')).isEqualTo("edcbaf");
        assertThat(Audit.fault(figure.network)).isEmpty();
    }
}
