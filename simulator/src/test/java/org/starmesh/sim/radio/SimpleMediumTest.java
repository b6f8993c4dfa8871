package org.starmesh.sim.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.TrafficPattern;

class SimpleMediumTest {
    private static RunResult run(NodeLayout layout, RadioSettings radio, TrafficPattern traffic) {
        return Scenarios.run(Scenarios.of(layout, radio, 20, traffic), Scenarios.STAR, 1);
    }

    private static RadioSettings slow(int queue, boolean sharedChannel) {
        return new RadioSettings(RadioSettings.Model.SIMPLE, 250, 0, 0, 1, queue, 3, true, sharedChannel);
    }

    /** 1,000 bytes and their headers take 8.7 ms at 1 Mbit/s. */
    @Test
    void theRateLimitsWhatArrivesAndTheQueueHowLate() {
        RunResult result = run(Scenarios.map(1, "01"), slow(10, true), TrafficPattern.steady(0, 1, 300, 1000));

        assertThat(result.get(Statistic.DELIVERED_PACKETS)).isCloseTo(20_000 / 8.7, withinPercentage(2));
        assertThat(result.get(Statistic.DELAY_P50_MS)).isBetween(10 * 8.7, 11 * 8.7);
        assertThat(result.get(Statistic.QUEUE_DROPS)).isEqualTo(6000 - result.get(Statistic.DELIVERED_PACKETS));
        assertThat(result.get(Statistic.UPDATES))
                .as("control does not wait behind data")
                .isZero();
    }

    @Test
    void aRelayOnASharedChannelHalvesTheRate() {
        NodeLayout line = Scenarios.map(1, "01", "12");
        double apart = run(line, slow(10, false), TrafficPattern.steady(0, 2, 300, 1000))
                .get(Statistic.DELIVERED_PACKETS);
        double shared = run(line, slow(10, true), TrafficPattern.steady(0, 2, 300, 1000))
                .get(Statistic.DELIVERED_PACKETS);

        assertThat(shared / apart).isCloseTo(0.5, within(0.05));
    }

    @ParameterizedTest
    @CsvSource({"0, 80", "1, 96", "3, 99.84"})
    void eachRetryIsAnotherChanceAndNeverACopy(int retries, double percent) {
        RadioSettings radio = new RadioSettings(RadioSettings.Model.SIMPLE, 250, 0.2, 0, 54, 100, retries, true, true);

        assertThat(run(Scenarios.map(1, "01"), radio, TrafficPattern.steady(0, 1, 500, 64))
                        .get(Statistic.DELIVERED_PERCENT))
                .isCloseTo(percent, within(1.5))
                .isLessThan(100);
    }

    @Test
    void macFeedbackFindsACutSooner() {
        NodeLayout triangle = Scenarios.map(1, "01", "12", "02");
        Outage cut = new Outage(0, OptionalInt.of(1), 5000, Long.MAX_VALUE);
        ToDoubleFunction<Boolean> outage = feedback -> LongStream.range(0, 10)
                .mapToDouble(seed -> Scenarios.run(
                                Scenarios.of(
                                        triangle,
                                        new RadioSettings(
                                                RadioSettings.Model.SIMPLE, 250, 0, 0, 6, 100, 3, feedback, true),
                                        10,
                                        TrafficPattern.steady(0, 1, 50, 64),
                                        cut),
                                Scenarios.STAR,
                                seed)
                        .get(Statistic.LONGEST_OUTAGE_S))
                .sum();

        assertThat(outage.applyAsDouble(true)).isPositive().isLessThan(0.8 * outage.applyAsDouble(false));
    }
}
