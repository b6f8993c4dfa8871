package org.starmesh.core.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.scenario.RadioLink;

class SlowLinkTest {
    @ParameterizedTest
    @CsvSource({"0.0096, 0", "0.064, 20", "10, 500"})
    void aLongReportCrossesOnceAndAtNearlyTheLinksSpeed(double megabits, int delayMillis) {
        TestNetwork network = slow(Meshes.line(2, 1), megabits);
        network.setSpeedAndDelay(0, 1, new RadioLink.SpeedAndDelay(OptionalDouble.empty(), delayMillis));
        network.node(0).announce(Meshes.manyPrefixes(3000));
        network.startAll();
        long idealMillis = Math.round(3000 * 5 * 8 / megabits / 1000);

        assertThat(network.runUntil(
                        () -> network.node(1).table().size() > 3000, 2 * idealMillis + 3000 + 20L * delayMillis))
                .isTrue();
        assertThat(network.controlBytes()).isLessThan(2 * 3000 * 5);
        assertThat(Meshes.linkFailures(network)).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {3000, 10_000})
    void aRelayBetweenSlowLinksRestartsWithNothingLost(int prefixes) {
        TestNetwork network = Meshes.line(3, 2);
        network.node(2).announce(Meshes.manyPrefixes(prefixes));
        slow(network, 0.0096).startAll();
        network.runFor(600_000);
        List<SteadyFlow> flows = List.of(new SteadyFlow(network, 0, 2, 0.5), new SteadyFlow(network, 2, 0, 0.5));
        network.runFor(3000);
        network.node(1).suspend();
        network.node(1).start();

        assertThat(network.runUntil(
                        () -> Stream.of(0, 1)
                                .anyMatch(i -> network.node(i).table().size() < prefixes + 2),
                        400_000))
                .as("a route was deleted")
                .isFalse();
        flows.forEach(SteadyFlow::stop);
        network.runFor(10_000);
        assertThat(flows).allMatch(flow -> flow.deliveredShare() == 1);
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void aLinkWhoseDelayJumpsFailsAtMostOnceAtEachEnd() {
        TestNetwork network = slow(Meshes.line(2, 3), 10);
        Meshes.settled(network);
        network.setSpeedAndDelay(0, 1, new RadioLink.SpeedAndDelay(OptionalDouble.empty(), 900));
        for (int burst = 0; burst < 10; burst++) {
            SteadyFlow flow = new SteadyFlow(network, 0, 1, 10);
            network.runFor(2000);
            flow.stop();
            network.runFor(6000);
        }

        assertThat(Meshes.linkFailures(network)).isLessThanOrEqualTo(2);
        assertThat(Audit.fault(network)).isEmpty();
    }

    private static TestNetwork slow(TestNetwork network, double megabits) {
        network.useRadios(Scenarios.radio(megabits));
        return network;
    }
}
