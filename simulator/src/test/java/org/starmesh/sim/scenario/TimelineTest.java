package org.starmesh.sim.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimelineTest {
    private static final OptionalInt ANY = OptionalInt.empty();

    private static Timeline timeline(NodeLayout layout, RadioSettings radio, long seed, TrafficPattern... traffic) {
        return new Timeline(
                new Scenario(layout, radio, List.of(traffic), List.of(), 0, 100_000, 2), new SplittableRandom(seed));
    }

    private static NodeLayout sevenNeighbors(int nodes, double speed) {
        return new RandomWaypoint(
                nodes, new RandomWaypoint.Neighbors(7), UniformRange.exactly(speed), 0, RandomWaypoint.WHOLE_LEGS);
    }

    /** One node stands at the origin. */
    private static NodeLayout passingBy(Leg... legs) {
        return new NodeLayout.Recorded(NodeLayout.numbered(2), List.of(List.of(Leg.jump(0, 0, 0)), List.of(legs)));
    }

    @ParameterizedTest
    @CsvSource({"20, 2", "50, 2", "50, 0", "400, 0", "400, 2"})
    @Tag("slow")
    @Tag("slow")
    void nodesHaveTheNeighborsAskedForAtFirstAndLater(int nodes, double speed) {
        for (long millis : List.of(0L, 150_000L, 400_000L, 3_000_000L)) {
            double mean = LongStream.range(0, 30)
                    .mapToDouble(seed -> {
                        Timeline timeline = timeline(sevenNeighbors(nodes, speed), RadioSettings.DEFAULT, seed);
                        timeline.advanceTo(millis);
                        return timeline.graph().meanNeighbors();
                    })
                    .average()
                    .orElseThrow();
            assertThat(mean).isCloseTo(7, within(0.7));
        }
    }

    @Test
    void aNewOrderTurnsANodeWhereItIs() {
        Timeline timeline = timeline(
                passingBy(
                        Leg.jump(0, 400, 0),
                        new Leg(10, 0, 0, 10),
                        new Leg(30, 1000, 0, 5),
                        Leg.jump(60, 100, Double.NaN)),
                RadioSettings.DEFAULT,
                1);
        List<Long> changes = LongStream.range(0, 100)
                .filter(second -> !timeline.advanceTo(1000 * second).isEmpty())
                .boxed()
                .toList();

        assertThat(changes).containsExactly(25L, 41L, 60L);
    }

    @ParameterizedTest
    @CsvSource({"100, 0.9", "200, 0.63", "250, 0.45"})
    void lossRisesBeyondHalfTheRange(double metres, double delivery) {
        RadioSettings fading = new RadioSettings(RadioSettings.Model.SIMPLE, 250, 0.1, 0.5, 6, 100, 3, true, true);

        assertThat(timeline(passingBy(Leg.jump(0, 0, metres)), fading, 1)
                        .advanceTo(0)
                        .get(0)
                        .forward())
                .isCloseTo(delivery, within(1e-9));
    }

    @Test
    void nodesRestFirstAndShortLegsGoNowhereFast() {
        RandomWaypoint.Area field = new RandomWaypoint.Rectangle(1000, 1000);
        ToLongFunction<NodeLayout> changes = layout -> {
            Timeline timeline = timeline(layout, RadioSettings.DEFAULT, 1);
            timeline.advanceTo(0);
            long first = timeline.linkChanges();
            LongStream.range(1, 100).forEach(second -> timeline.advanceTo(1000 * second));
            return timeline.linkChanges() - first;
        };

        assertThat(changes.applyAsLong(
                        new RandomWaypoint(30, field, UniformRange.exactly(20), 100, RandomWaypoint.WHOLE_LEGS)))
                .isZero();
        assertThat(changes.applyAsLong(
                        new RandomWaypoint(30, field, UniformRange.exactly(20), 20, UniformRange.exactly(1))))
                .isPositive()
                .isLessThan(changes.applyAsLong(
                                new RandomWaypoint(30, field, UniformRange.exactly(20), 20, RandomWaypoint.WHOLE_LEGS))
                        / 4);
    }

    @Test
    void shortLegsKeepTheNodesSpreadOut() {
        Timeline timeline = timeline(
                new RandomWaypoint(
                        400, new RandomWaypoint.Neighbors(7), UniformRange.exactly(20), 0, new UniformRange(5, 11)),
                RadioSettings.DEFAULT,
                1);
        timeline.advanceTo(900_000);

        assertThat(timeline.graph().meanNeighbors()).isCloseTo(7, within(1.0));
    }

    @Test
    void flowsShareTheirDestinationsAndNeverGoToThemselves() {
        TrafficPattern toEight = new TrafficPattern(
                20,
                ANY,
                ANY,
                OptionalInt.of(8),
                1,
                0,
                64,
                new UniformRange(20, 50),
                UniformRange.exactly(1e9),
                Optional.empty());
        for (long seed = 0; seed < 50; seed++) {
            List<Flow> flows = timeline(sevenNeighbors(20, 0), RadioSettings.DEFAULT, seed, toEight)
                    .flows();

            assertThat(flows).hasSize(20).allMatch(flow -> flow.from() != flow.to() && flow.startMillis() >= 20_000);
            assertThat(flows.stream().map(Flow::to).distinct()).hasSize(8);
        }
    }

    @Test
    void sessionsWithAGatewayFollowOneAnother() {
        TrafficPattern sessions = new TrafficPattern(
                1,
                ANY,
                OptionalInt.of(3),
                ANY,
                1,
                5,
                64,
                UniformRange.exactly(0),
                UniformRange.exactly(30),
                Optional.of(UniformRange.exactly(10)));
        List<Flow> flows = timeline(sevenNeighbors(100, 0), RadioSettings.DEFAULT, 1, sessions)
                .flows();

        assertThat(flows.stream().filter(flow -> flow.to() == 3).map(Flow::endMillis))
                .containsExactly(30_000L, 70_000L, 100_000L);
        assertThat(flows.stream()
                        .filter(flow -> flow.from() == 3 && flow.rate() == 5)
                        .map(Flow::to)
                        .distinct())
                .hasSize(3);
    }

    @Test
    void aCrowdIsRefusedAtOnce() {
        NodeLayout crowd = new RandomWaypoint(
                5000, new RandomWaypoint.Rectangle(10, 10), UniformRange.exactly(0), 0, RandomWaypoint.WHOLE_LEGS);

        assertThatThrownBy(() -> timeline(crowd, RadioSettings.DEFAULT, 1).advanceTo(0))
                .hasMessageContaining("over 50000 links");
    }
}
