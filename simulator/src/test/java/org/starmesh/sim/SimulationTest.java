package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.starmesh.sim.fixture.Scenarios.RING;
import static org.starmesh.sim.fixture.Scenarios.STAR;

import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.RadioSettings;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.sim.scenario.TrafficPattern;

class SimulationTest {

    static List<SimulatedMode> modes() {
        return SimulatedMode.all();
    }

    @ParameterizedTest
    @MethodSource("modes")
    @Tag("slow")
    void everyModeDeliversAmongMovingNodes(SimulatedMode mode) {
        Scenario scenario = Scenarios.of(Scenarios.walking(16, 2), RadioSettings.DEFAULT, 60, Scenarios.anywhere(4));
        RunResult result = Scenarios.run(scenario, mode, 1);

        assertThat(result.get(Statistic.SENT_PACKETS)).isEqualTo(4 * 4 * 60);
        assertThat(result.get(Statistic.DELIVERED_WHEN_REACHABLE_PERCENT)).isGreaterThan(95);
        assertThat(result.get(Statistic.STRETCH)).isBetween(0.99, 1.5);
        assertThat(result.get(Statistic.LINK_CHANGES))
                .isPositive()
                .isEqualTo(Scenarios.run(scenario, STAR, 1).get(Statistic.LINK_CHANGES));
        assertThat(result.periods().stream()
                        .mapToDouble(RunResult.Period::updates)
                        .sum())
                .isPositive()
                .isEqualTo(result.get(Statistic.UPDATES));
        assertThat(result).isEqualTo(Scenarios.run(scenario, mode, 1)).isNotEqualTo(Scenarios.run(scenario, mode, 2));
    }

    @ParameterizedTest
    @MethodSource("modes")
    void aFlowGoesRoundAFailedRelayAndComesBackWithItsDestination(SimulatedMode mode) {
        Outage relay = new Outage(1, OptionalInt.empty(), 10_000, 20_000);
        Outage destination = new Outage(2, OptionalInt.empty(), 40_000, 60_000);
        RunResult result = Scenarios.run(
                Scenarios.of(RING, RadioSettings.DEFAULT, 100, TrafficPattern.steady(0, 2, 10, 64), relay, destination),
                mode,
                1);

        assertThat(result.get(Statistic.REACHABLE_PERCENT)).isEqualTo(80);
        assertThat(result.get(Statistic.DELIVERED_PERCENT)).isBetween(70.0, 87.0);
        assertThat(result.get(Statistic.LINK_CHANGES)).isEqualTo(2 * (2 + 3));
        assertThat(result.outageEffects())
                .extracting(RunResult.OutageEffect::cutOff)
                .containsExactly(List.of(), List.of(5));
        assertThat(result.outageEffects().get(0).outageSeconds()).isBetween(0.1, 2.0);
        assertThat(result.periods()).allMatch(period -> period.updates() >= 0);
        assertThat(result.periods().get(result.periods().size() - 1).delivered())
                .isEqualTo(20);
    }

    @Test
    void aFailedLinkLengthensThePathAndNothingElse() {
        Outage cut = new Outage(2, OptionalInt.of(1), 10_000, Long.MAX_VALUE);
        RunResult result = Scenarios.run(
                Scenarios.of(RING, RadioSettings.DEFAULT, 20, TrafficPattern.steady(0, 2, 10, 64), cut), STAR, 1);

        assertThat(result.get(Statistic.MEAN_HOPS)).isCloseTo(2.5, within(0.05));
        assertThat(result.get(Statistic.STRETCH)).isEqualTo(1);
        assertThat(result.get(Statistic.MEAN_NEIGHBORS)).isCloseTo(2 * 5.5 / 6, within(1e-9));
        assertThat(result.get(Statistic.LONGEST_OUTAGE_S))
                .isEqualTo((200 - result.get(Statistic.DELIVERED_PACKETS)) / 10);
    }

    @ParameterizedTest
    @CsvSource({"950, 990, 6", "1950, 5000, 3"})
    void aFailureBetweenTwoStepsHappensOnTime(long from, long until, int linkChanges) {
        Outage brief = new Outage(2, OptionalInt.empty(), from, until);
        RunResult result = Scenarios.run(
                Scenarios.of(RING, RadioSettings.DEFAULT, 2, TrafficPattern.steady(0, 5, 100, 64), brief), STAR, 1);

        assertThat(result.get(Statistic.LINK_CHANGES)).isEqualTo(linkChanges);
        assertThat(result.outageEffects().get(0).cutOff()).containsExactly(5);
        assertThat(result.pairs().get(0).reachable()).isEqualTo(200 - (Math.min(until, 2000) - from) / 10);
    }

    @Test
    void aNodeThatComesBackAsAnotherFailsDoesNotHideTheLargestPart() {
        Outage first = new Outage(0, OptionalInt.empty(), 1000, 3000);
        Outage second = new Outage(3, OptionalInt.empty(), 3000, Long.MAX_VALUE);
        NodeLayout line = Scenarios.map(1, "01", "12", "23", "34");
        RunResult result = Scenarios.run(
                Scenarios.of(line, RadioSettings.DEFAULT, 4, Scenarios.anywhere(0), first, second), STAR, 1);

        assertThat(result.outageEffects().get(1).cutOff()).containsExactly(4);
    }

    @Test
    void overlappingFailuresOfANodeLastUntilTheLastEnds() {
        Outage first = new Outage(5, OptionalInt.empty(), 2000, 6000);
        Outage second = new Outage(5, OptionalInt.empty(), 4000, 8000);
        RunResult result = Scenarios.run(
                Scenarios.of(
                        RING, RadioSettings.DEFAULT, 10, TrafficPattern.steady(0, 5, 10, 64), first, second, first),
                STAR,
                1);

        assertThat(result.get(Statistic.LINK_CHANGES)).isEqualTo(2);
        assertThat(result.get(Statistic.REACHABLE_PERCENT)).isEqualTo(40);
    }

    @Test
    void aMeshAtRestSendsOnlyHellos() {
        RunResult result =
                Scenarios.run(Scenarios.of(RING, RadioSettings.DEFAULT, 300, Scenarios.anywhere(0)), STAR, 1);

        assertThat(result.get(Statistic.UPDATES)).isZero();
        assertThat(result.get(Statistic.CONTROL_PACKETS)).isPositive().isEqualTo(result.get(Statistic.HELLOS));
        assertThat(result.get(Statistic.CONVERGED_S)).isBetween(0.1, 3.0);
        assertThat(result.get(Statistic.DELIVERED_PERCENT)).isNaN();
    }

    /** At this size routers are polled in parallel, and they gather reports before they recompute their routes. */
    @Test
    @Tag("slow")
    @Tag("slow")
    void aLargeMeshConvergesAlikeOnAnyNumberOfThreads() throws InterruptedException, ExecutionException {
        Scenario scenario = Scenarios.of(Scenarios.walking(200, 0), RadioSettings.DEFAULT, 2, Scenarios.anywhere(20));
        RunResult result = Scenarios.run(scenario, STAR, 1);
        ForkJoinPool alone = new ForkJoinPool(1);

        assertThat(result.get(Statistic.CONVERGED_S)).isLessThan(10);
        assertThat(result.get(Statistic.DELIVERED_WHEN_REACHABLE_PERCENT)).isEqualTo(100);
        assertThat(alone.submit(() -> Scenarios.run(scenario, STAR, 1)).get()).isEqualTo(result);
        alone.shutdown();
    }
}
