package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.sim.Scenarios.STAR;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.scenario.Radio;
import org.starmesh.sim.scenario.Scenario;

/** When STAR sends an update, and when it stays silent. */
class ReportingTest {
    private static final Channel UNICAST_ONLY = Channel.PERFECT.delivering(0, 1);

    @Test
    void lora4MakesARouterFetchTheUpdateThatItMissed() {
        Network network = Meshes.settled(Meshes.ring(6, 5));
        network.oneWay(1, 0, UNICAST_ONLY);
        network.cut(1, 2);

        network.node(1)
                .handle(new Event.StationAlarm(
                        new Peer(Node.RADIO, network.node(2).address())));
        network.runFor(400);
        network.node(0)
                .handle(new Event.DataReceived(
                        new Peer(Node.RADIO, network.node(1).address()),
                        network.node(2).address()));
        assertThat(Meshes.nextHop(network, 0, 2)).isEqualTo(1);

        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 5, 500))
                .isTrue();
        assertThat(Meshes.updates(network, "lora_4")).isEqualTo(1);
    }

    @Test
    void dataThatFlowsTheRightWayCausesNoUpdate() {
        Network network = Meshes.settled(Meshes.grid(3, 6));
        long before = Meshes.updates(network);
        new Flow(network, 0, 8, 50);
        new Flow(network, 8, 0, 50);
        network.runFor(60_000);

        assertThat(Meshes.updates(network)).isEqualTo(before);
        assertThat(Meshes.updates(network, "lora_4")).isZero();
    }

    @Test
    void driftDecidesWhetherAWorsenedPathIsReported() {
        Map<Double, Long> reports = new HashMap<>();
        for (double drift : new double[] {2, Double.POSITIVE_INFINITY}) {
            Network network = Meshes.withDrift(new Network(3, 7), drift);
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
        Scenario scenario = Scenarios.of(Scenarios.walking(30, 1), Radio.DEFAULT, 120, Scenarios.anywhere(5));
        double ora = Scenarios.run(scenario, Routing.of(Mode.STAR_ORA), 1).get(Metric.UPDATES);

        assertThat(Scenarios.run(scenario, STAR, 1).get(Metric.UPDATES)).isLessThan(ora / 2);
        assertThat(Scenarios.run(scenario, Routing.FLOOD, 1).get(Metric.UPDATES))
                .isGreaterThan(2 * ora);
    }
}
