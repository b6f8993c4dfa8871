package org.starmesh.sim.flood;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Scenarios.RING;

import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.TrafficPattern;

class FloodingTest {
    @Test
    void floodingPassesEachEndsNewsThroughEveryNodeOnce() {
        Outage cut = new Outage(0, OptionalInt.of(1), 1000, Long.MAX_VALUE);
        Scenario scenario = Scenarios.of(RING, RadioSettings.DEFAULT, 200, Scenarios.anywhere(0), cut);

        assertThat(Scenarios.run(scenario, SimulatedMode.FLOOD, 1).get(Statistic.UPDATES))
                .isEqualTo(2 * 6);
    }

    @Test
    void floodingMendsLostUpdates() {
        NodeLayout lossy = Scenarios.map(0.7, "01", "12", "23", "34", "45", "56");
        RunResult result = Scenarios.run(
                Scenarios.of(lossy, RadioSettings.DEFAULT, 60, TrafficPattern.steady(0, 6, 10, 64)),
                SimulatedMode.FLOOD,
                1);

        assertThat(result.get(Statistic.DELIVERED_PERCENT)).isGreaterThan(90);
    }
}
