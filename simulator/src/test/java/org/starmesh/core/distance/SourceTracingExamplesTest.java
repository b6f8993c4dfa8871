package org.starmesh.core.distance;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Address;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.PaperFigure;

/** The examples of the paper on DST and BEST. docs/protocols/dst.md draws the network, which is rebuilt from the prose. */
class SourceTracingExamplesTest {

    @ParameterizedTest
    @EnumSource(names = {"DST", "BEST"})
    void figure4TracingAvoidsCountingToInfinity(Mode mode) {
        PaperFigure figure = figure4(mode);

        assertThat(figure.speakers(() -> figure.fail("ae"), SourceTracingPaper.regularUpdateRules()))
                .contains("d", "e");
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
        PaperFigure figure = figure4(mode);
        figure.network.link(2, 3, Channel.PERFECT.delivering(0, 1));
        figure.fail("ae");
        figure.send('c', 'a');
        figure.fail("bc");
        assertThat(figure.path('c', 'a')).isEqualTo("cdea");
        assertThat(figure.path('d', 'a')).isEqualTo("dcba");

        assertThat(figure.speakers(() -> figure.send('d', 'a'), "path_check")).contains("c");
        assertThat(figure.path('c', 'a') + figure.path('d', 'a')).isEmpty();
    }

    private static PaperFigure figure4(Mode mode) {
        PaperFigure figure = new PaperFigure(mode, 6, SourceTracingPaper.SIX_NODES);
        "dcf".chars().forEach(source -> figure.send((char) source, 'a'));
        // As in the figure, every table has been broadcast since a was found: each query carries one.
        figure.send('d', Address.ipv4(0x0a00ff01));
        assertThat(figure.path('d', 'a')).isEqualTo("dea");
        return figure;
    }
}
