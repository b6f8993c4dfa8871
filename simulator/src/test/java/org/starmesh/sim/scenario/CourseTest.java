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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CourseTest {
    private static final OptionalInt ANY = OptionalInt.empty();

    private static Course course(Layout layout, Radio radio, long seed, Traffic... traffic) {
        return new Course(
                new Scenario(layout, radio, List.of(traffic), List.of(), 0, 100_000, 2), new SplittableRandom(seed));
    }

    private static Layout sevenNeighbors(int nodes, double speed) {
        return new Waypoints(nodes, new Waypoints.Neighbors(7), Between.exactly(speed), 0, Waypoints.WHOLE_LEGS);
    }

    /** One node stands at the origin. */
    private static Layout passingBy(Leg... legs) {
        return new Layout.Recorded(Layout.numbered(2), List.of(List.of(Leg.jump(0, 0, 0)), List.of(legs)));
    }

    @ParameterizedTest
    @CsvSource({"20, 2", "50, 2", "50, 0", "400, 0", "400, 2"})
    void nodesHaveTheNeighborsAskedForAtFirstAndLater(int nodes, double speed) {
        for (long millis : List.of(0L, 150_000L, 400_000L, 3_000_000L)) {
            double mean = LongStream.range(0, 30)
                    .mapToDouble(seed -> {
                        Course course = course(sevenNeighbors(nodes, speed), Radio.DEFAULT, seed);
                        course.advanceTo(millis);
                        return course.graph().meanNeighbors();
                    })
                    .average()
                    .orElseThrow();
            assertThat(mean).isCloseTo(7, within(0.7));
        }
    }

    @Test
    void aNewOrderTurnsANodeWhereItIs() {
        Course course = course(
                passingBy(
                        Leg.jump(0, 400, 0),
                        new Leg(10, 0, 0, 10),
                        new Leg(30, 1000, 0, 5),
                        Leg.jump(60, 100, Double.NaN)),
                Radio.DEFAULT,
                1);
        List<Long> changes = LongStream.range(0, 100)
                .filter(second -> !course.advanceTo(1000 * second).isEmpty())
                .boxed()
                .toList();

        assertThat(changes).containsExactly(25L, 41L, 60L);
    }

    @ParameterizedTest
    @CsvSource({"100, 0.9", "200, 0.63", "250, 0.45"})
    void lossRisesBeyondHalfTheRange(double metres, double delivery) {
        Radio fading = new Radio(Radio.Model.SIMPLE, 250, 0.1, 0.5, 6, 100, 3, true, true);

        assertThat(course(passingBy(Leg.jump(0, 0, metres)), fading, 1)
                        .advanceTo(0)
                        .get(0)
                        .forward())
                .isCloseTo(delivery, within(1e-9));
    }

    @Test
    void nodesRestFirstAndShortLegsGoNowhereFast() {
        Waypoints.Area field = new Waypoints.Rectangle(1000, 1000);
        ToLongFunction<Layout> changes = layout -> {
            Course course = course(layout, Radio.DEFAULT, 1);
            course.advanceTo(0);
            long first = course.linkChanges();
            LongStream.range(1, 100).forEach(second -> course.advanceTo(1000 * second));
            return course.linkChanges() - first;
        };

        assertThat(changes.applyAsLong(new Waypoints(30, field, Between.exactly(20), 100, Waypoints.WHOLE_LEGS)))
                .isZero();
        assertThat(changes.applyAsLong(new Waypoints(30, field, Between.exactly(20), 20, Between.exactly(1))))
                .isPositive()
                .isLessThan(changes.applyAsLong(new Waypoints(30, field, Between.exactly(20), 20, Waypoints.WHOLE_LEGS))
                        / 4);
    }

    @Test
    void shortLegsKeepTheNodesSpreadOut() {
        Course course = course(
                new Waypoints(400, new Waypoints.Neighbors(7), Between.exactly(20), 0, new Between(5, 11)),
                Radio.DEFAULT,
                1);
        course.advanceTo(900_000);

        assertThat(course.graph().meanNeighbors()).isCloseTo(7, within(1.0));
    }

    @Test
    void flowsShareTheirDestinationsAndNeverGoToThemselves() {
        Traffic toEight = new Traffic(
                20, ANY, ANY, OptionalInt.of(8), 1, 0, 64, new Between(20, 50), Between.exactly(1e9), Optional.empty());
        for (long seed = 0; seed < 50; seed++) {
            List<Flow> flows =
                    course(sevenNeighbors(20, 0), Radio.DEFAULT, seed, toEight).flows();

            assertThat(flows).hasSize(20).allMatch(flow -> flow.from() != flow.to() && flow.startMillis() >= 20_000);
            assertThat(flows.stream().map(Flow::to).distinct()).hasSize(8);
        }
    }

    @Test
    void sessionsWithAGatewayFollowOneAnother() {
        Traffic sessions = new Traffic(
                1,
                ANY,
                OptionalInt.of(3),
                ANY,
                1,
                5,
                64,
                Between.exactly(0),
                Between.exactly(30),
                Optional.of(Between.exactly(10)));
        List<Flow> flows =
                course(sevenNeighbors(100, 0), Radio.DEFAULT, 1, sessions).flows();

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
        Layout crowd =
                new Waypoints(5000, new Waypoints.Rectangle(10, 10), Between.exactly(0), 0, Waypoints.WHOLE_LEGS);

        assertThatThrownBy(() -> course(crowd, Radio.DEFAULT, 1).advanceTo(0)).hasMessageContaining("over 50000 links");
    }
}
