package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

class StoredStateTest {
    private static int epochsSaved(TestNetwork network) {
        return network.nodes().stream().mapToInt(TestNode::epochsSaved).sum();
    }

    /** Each saved epoch is a write to the node's flash. */
    @ParameterizedTest
    @EnumSource
    void aMeshAtRestSavesNothingForADay(Mode mode) {
        TestNetwork network = Meshes.ring(4, 1).inMode(mode);
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        int saved = epochsSaved(network);
        if (mode == Mode.STAR) {
            assertThat(saved).isPositive();
        }
        network.runFor(86_400_000);

        assertThat(epochsSaved(network)).isEqualTo(saved);
    }
}
