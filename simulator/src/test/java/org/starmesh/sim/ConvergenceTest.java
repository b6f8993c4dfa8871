package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.sim.scenario.Course;
import org.starmesh.sim.scenario.Radio;

class ConvergenceTest {
    @Test
    void convergenceIsNotFooledByFullTables() {
        Network network = Meshes.settled(Meshes.line(4, 1));
        Course line = new Course(
                Scenarios.of(Scenarios.map(1, "01", "12", "23"), Radio.DEFAULT, 1, Scenarios.anywhere(0)),
                new Random(1));
        line.advanceTo(0);
        Convergence convergence = new Convergence(network, line.graph());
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
                                            Node.RADIO,
                                            network.node(backOrBeyondRange).address())));
            assertThat(convergence.isReached()).isFalse();
        }
    }
}
