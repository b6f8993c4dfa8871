package org.starmesh.core.link.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SuccessRateTest {
    @ParameterizedTest
    @ValueSource(doubles = {0.2, 0.5, 0.8, 0.95})
    void theEstimateIsCloseAndNoiseSeldomMovesIt(double truth) {
        SplittableRandom random = new SplittableRandom(1);
        SuccessRate rate = new SuccessRate();
        Set<Double> values = new HashSet<>();
        for (int trial = 0; trial < 10_000; trial++) {
            rate.add(random.nextDouble() < truth);
            if (trial > 500) {
                assertThat(rate.steady()).isCloseTo(truth, within(0.1));
                values.add(rate.steady());
            }
        }

        assertThat(values).hasSizeLessThan(15);
    }

    @Test
    void aLongGoodHistoryDoesNotHideASuddenChange() {
        SuccessRate rate = new SuccessRate();
        rate.add(1000, 0);
        rate.add(8, 8);

        assertThat(rate.steady()).isLessThan(0.7);
    }

    @Test
    void broadcastsThatOvertakeOneAnotherAreNotLosses() {
        LinkQuality quality = new LinkQuality(new MobilityDetector(), new DriverTrust(), new DriverTrust());
        quality.helloHistory().countUpTo(65_499, true, 0);
        for (int sequence = 65_500; sequence < 65_700; sequence += 2) {
            quality.helloHistory().countUpTo((sequence + 1) & 0xffff, true, 0);
            quality.helloHistory().countUpTo(sequence & 0xffff, true, 0);
            quality.helloHistory().countUpTo(sequence & 0xffff, true, 0);
        }

        assertThat(quality.deliveryIn()).isEqualTo(1);
    }
}
