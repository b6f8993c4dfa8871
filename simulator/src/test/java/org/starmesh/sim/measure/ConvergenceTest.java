package org.starmesh.sim.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.Timeline;

class ConvergenceTest {
    @Test
    void convergenceIsNotFooledByFullTables() {
        TestNetwork network = Meshes.settled(Meshes.line(4, 1));
        Timeline line = new Timeline(
                Scenarios.of(Scenarios.map(1, "01", "12", "23"), RadioSettings.DEFAULT, 1, Scenarios.anywhere(0)),
                new Random(1));
        line.advanceTo(0);
        Convergence convergence = new Convergence(network.simulated(), line.graph());
        Prefix end = Prefix.host(network.node(3).address());
        assertThat(convergence.isReached()).isTrue();

        for (int backOrBeyondRange : List.of(0, 3)) {
            network.node(1)
                    .table()
                    .put(
                            end,
                            Route.via(
                                    end,
                                    new Peer(
                                            TestNode.RADIO,
                                            network.node(backOrBeyondRange).address())));
            assertThat(convergence.isReached()).isFalse();
        }
    }
}
