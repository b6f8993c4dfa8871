package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;

class NsrLivenessTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFrozenRelayIsLeftWhereTheDaemonForwards(boolean macFeedback) {
        Network network = Meshes.ring(5, 6).inMode(Mode.NSR);
        if (macFeedback) {
            network.air.giveMacFeedback();
        }
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        Flow flow = new Flow(network, 0, 2, 20);
        network.runFor(5000);
        network.node(1).pause(60_000);
        network.runFor(30_000);

        assertThat(flow.longestGapMillis()).isBetween(3000L, 5000L);
    }
}
