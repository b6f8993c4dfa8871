package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.Scenarios.RING;

import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.starmesh.sim.scenario.Layout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Radio;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.Traffic;

class FloodingTest {
    @Test
    void floodingPassesEachEndsNewsThroughEveryNodeOnce() {
        Outage cut = new Outage(0, OptionalInt.of(1), 1000, Long.MAX_VALUE);
        Scenario scenario = Scenarios.of(RING, Radio.DEFAULT, 200, Scenarios.anywhere(0), cut);

        assertThat(Scenarios.run(scenario, Routing.FLOOD, 1).get(Metric.UPDATES))
                .isEqualTo(2 * 6);
    }

    @Test
    void floodingMendsLostUpdates() {
        Layout lossy = Scenarios.map(0.7, "01", "12", "23", "34", "45", "56");
        Result result =
                Scenarios.run(Scenarios.of(lossy, Radio.DEFAULT, 60, Traffic.steady(0, 6, 10, 64)), Routing.FLOOD, 1);

        assertThat(result.get(Metric.DELIVERED_PERCENT)).isGreaterThan(90);
    }
}
