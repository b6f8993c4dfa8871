package org.starmesh.sim.command.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateTest {
    /** Half of the values are 1 and half are -1, so the standard error is 1 over the root of the degrees of freedom. */
    @ParameterizedTest
    @CsvSource({"2, 12.706", "6, 2.571", "10, 2.262", "30, 2.045", "1000, 1.962"})
    void theIntervalIsStudents(int seeds, double t) {
        Estimate estimate = Estimate.of(IntStream.range(0, seeds).mapToDouble(i -> i % 2 == 0 ? 1 : -1));

        assertThat(estimate.margin() * Math.sqrt(seeds - 1)).isCloseTo(t, within(0.001));
    }

    @Test
    void seedsWithoutAValueAreLeftOut() {
        assertThat(Estimate.of(DoubleStream.of(Double.NaN, 3)).format(1)).isEqualTo("3.0");
        assertThat(Estimate.of(DoubleStream.of(Double.NaN)).format(1)).isEqualTo("-");
    }
}
