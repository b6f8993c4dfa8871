package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.fixture.Scenarios.STAR;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.Scenario;

/** When STAR sends an update, and when it stays silent. */
class ReportingTest {
    private static final Channel UNICAST_ONLY = Channel.PERFECT.delivering(0, 1);

    @Test
    void lora4MakesARouterFetchTheUpdateThatItMissed() {
        TestNetwork network = Meshes.settled(Meshes.ring(6, 5));
        network.oneWay(1, 0, UNICAST_ONLY);
        network.cut(1, 2);

        network.node(1)
                .handle(new Event.StationAlarm(
                        new Peer(TestNode.RADIO, network.node(2).address())));
        network.runFor(400);
        network.node(0)
                .handle(new Event.DataReceived(
                        new Peer(TestNode.RADIO, network.node(1).address()),
                        network.node(2).address()));
        assertThat(Meshes.nextHop(network, 0, 2)).isEqualTo(1);

        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 5, 500))
                .isTrue();
        assertThat(Meshes.updates(network, "lora_4")).isEqualTo(1);
    }

    @Test
    void dataThatFlowsTheRightWayCausesNoUpdate() {
        TestNetwork network = Meshes.settled(Meshes.grid(3, 6));
        long before = Meshes.updates(network);
        new SteadyFlow(network, 0, 8, 50);
        new SteadyFlow(network, 8, 0, 50);
        network.runFor(60_000);

        assertThat(Meshes.updates(network)).isEqualTo(before);
        assertThat(Meshes.updates(network, "lora_4")).isZero();
    }

    @Test
    void driftDecidesWhetherAWorsenedPathIsReported() {
        Map<Double, Long> reports = new HashMap<>();
        for (double drift : new double[] {2, Double.POSITIVE_INFINITY}) {
            TestNetwork network = Meshes.withDrift(new TestNetwork(3, 7), drift);
            network.wire(0, 1, 10, 10, Channel.PERFECT);
            network.wire(1, 2, 10, 10, Channel.PERFECT);
            Meshes.settled(network);
            long before = Meshes.updates(network);
            network.wire(1, 2, 19, 10, Channel.PERFECT);
            network.runFor(60_000);
            assertThat(Meshes.updates(network)).isEqualTo(before);
            network.wire(1, 2, 21, 10, Channel.PERFECT);
            network.runFor(60_000);
            reports.put(drift, Meshes.updates(network, "drift"));
        }

        assertThat(reports).containsEntry(2.0, 1L).containsEntry(Double.POSITIVE_INFINITY, 0L);
    }

    @Test
    void loraSaysFarLessThanOraAndOraThanFlooding() {
        Scenario scenario = Scenarios.of(Scenarios.walking(30, 1), RadioSettings.DEFAULT, 120, Scenarios.anywhere(5));
        double ora = Scenarios.run(scenario, SimulatedMode.of(Mode.STAR_ORA), 1).get(Statistic.UPDATES);

        assertThat(Scenarios.run(scenario, STAR, 1).get(Statistic.UPDATES)).isLessThan(ora / 2);
        assertThat(Scenarios.run(scenario, SimulatedMode.FLOOD, 1).get(Statistic.UPDATES))
                .isGreaterThan(2 * ora);
    }
}
