package org.starmesh.lab.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class GrowthTest {
    @Test
    void aLeakShowsWhereAWarmUpAndASpikeDoNot() {
        assertThat(of(50, 51, 52, 53, 54, 55, 56, 57, 58).lateRise()).isEqualTo(3);
        assertThat(of(40, 50, 55, 56, 56, 56, 56, 90, 56).lateRise()).isZero();
    }

    private static Growth of(double... samples) {
        Growth growth = new Growth();
        DoubleStream.of(samples).forEach(growth::add);
        return growth;
    }
}
