package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.sim.fixture.Cables;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;

/** Every mode routes by the measured speed of links. */
class LinkSpeedTest {
    @ParameterizedTest
    @EnumSource(
            names = {"DST", "NSR", "LVRI", "STARA"},
            mode = EnumSource.Mode.EXCLUDE)
    void theFasterWayIsTakenInEveryModeWithTables(Mode mode) {
        assertThat(Meshes.nextHop(
                        Meshes.settled(Cables.triangle(2, 50, 1).network.inMode(mode)), 0, 2))
                .isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource
    void everyModeCrossesALongLineOfSlowLinks(Mode mode) {
        Cables cables = new Cables(12, 1);
        IntStream.range(1, 12).forEach(node -> cables.join(node - 1, node, 0.1));
        cables.network.inMode(mode).startAll();
        cables.network.runFor(Meshes.SETTLE_MILLIS);
        SteadyFlow flow = new SteadyFlow(cables.network, 0, 11, 2);
        cables.network.runFor(60_000);

        assertThat(cables.cost(0, 1)).isGreaterThan(2000);
        assertThat(flow.deliveredShare()).isGreaterThan(0.9);
    }
}
