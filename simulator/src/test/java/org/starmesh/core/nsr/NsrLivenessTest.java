package org.starmesh.core.nsr;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;

class NsrLivenessTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFrozenRelayIsLeftWhereTheDaemonForwards(boolean macFeedback) {
        TestNetwork network = Meshes.ring(5, 6).inMode(Mode.NSR);
        if (macFeedback) {
            network.giveMacFeedback();
        }
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        SteadyFlow flow = new SteadyFlow(network, 0, 2, 20);
        network.runFor(5000);
        network.node(1).pause(60_000);
        network.runFor(30_000);

        assertThat(flow.longestGapMillis()).isBetween(3000L, 5000L);
    }
}
