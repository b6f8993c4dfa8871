package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.sim.fixture.PaperFigure;
import org.starmesh.sim.fixture.TestNetwork;

class FilteredPrefixTest {
    private static final Prefix SITE = new Prefix(Address.ipv4(0xc0000200), 24);

    /** What the first of three routers reports, when its filter refuses a prefix of the last. */
    private static List<Action> reports(Mode mode, boolean diagnostics) {
        PaperFigure line = new PaperFigure(mode, 3, "ab bc");
        line.network
                .nodes()
                .forEach(
                        node -> node.configure(settings -> settings.withMeshPrefixes(List.of(TestNetwork.MESH, SITE))));
        line.node('a')
                .configure(settings -> settings.withDiagnostics(diagnostics).withFilter(each -> !each.equals(SITE)));
        line.node('c').announce(SITE);
        line.network.runFor(3000);
        line.send('a', SITE.address());
        return line.node('a').log().stream()
                .filter(Action.PrefixFiltered.class::isInstance)
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void onlyAHostThatAsksIsToldWhatTheFilterRefuses(Mode mode) {
        assertThat(reports(mode, true)).containsOnly(new Action.PrefixFiltered(SITE));
        assertThat(reports(mode, false)).isEmpty();
    }
}
