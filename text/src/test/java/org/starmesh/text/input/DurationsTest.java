package org.starmesh.text.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.text.Failure;

class DurationsTest {
    private static final long WEEK_MILLIS = 7 * 86_400_000L;

    @ParameterizedTest
    @CsvSource({
        "250ms, 250",
        "1.5 S, 1500",
        "2m, 120000",
        "2min, 120000",
        "1h, 3600000",
        "1d, 86400000",
        "1h30min, 5400000",
        "3m 20s, 200000",
        "2d 3h, 183600000",
        ".5s, 500",
        "+1e3ms, 1000",
        "0s, 0"
    })
    void everyReaderTakesEveryUnit(String text, long millis) throws Failure {
        assertThat(Durations.millis(text, 0, WEEK_MILLIS)).isEqualTo(millis);
        assertThat(Durations.seconds(text, 0, 1e6)).isEqualTo(millis / 1000.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "s", "1x", "1,5s", "1h30", "30s 1h", "1s 1s", "1h-30min", "1.2.3s", "NaN", "1 0s"})
    void aMalformedDurationIsRefusedWithTheUnitsAndTheRange(String text) {
        assertThatThrownBy(() -> Durations.millis(text, 10, 86_400_000))
                .hasMessageContainingAll("is not a duration", "ms, s, min, h or d", "from 10ms to 1d");
        assertThatThrownBy(() -> Durations.seconds(text, 0, 600))
                .hasMessageContainingAll("is not a duration", "a number of seconds", "from 0s to 10min");
    }

    @ParameterizedTest
    @ValueSource(strings = {"61min", "-1s", "-0.1ms", "-0h 5s", "1e999d"})
    void theRangeIsEnforced(String text) {
        assertThatThrownBy(() -> Durations.millis(text, 0, 3_600_000)).hasMessageEndingWith("duration from 0s to 1h");
        assertThatThrownBy(() -> Durations.seconds(text, 0, 3600)).hasMessageEndingWith("duration from 0s to 1h");
    }

    @Test
    void aBareNumberIsSecondsOnlyWhereSecondsAreAskedFor() throws Failure {
        assertThat(Durations.seconds("2.5E-1", 0, 60)).isEqualTo(0.25);
        assertThat(Durations.wholeSeconds("20", 0, 60)).isEqualTo(20);
        assertThatThrownBy(() -> Durations.millis("20", 0, 60_000)).hasMessageContaining("with the unit");
        assertThat(Durations.isInSeconds("20") && Durations.isInSeconds("20 s")).isTrue();
        assertThat(Durations.isInSeconds("20ms")).isFalse();
    }

    @Test
    void wholeSecondsRefuseAFraction() throws Failure {
        assertThat(Durations.wholeSeconds("1.1h", 0, 86_400)).isEqualTo(3960);
        assertThatThrownBy(() -> Durations.wholeSeconds("1500ms", 0, 60)).hasMessageContaining("whole number");
    }

    @Test
    void whatIsWrittenReadsBack() throws Failure {
        SplittableRandom random = new SplittableRandom(1);
        for (long unit : new long[] {1, 1000, 60_000, 3_600_000, 86_400_000}) {
            for (int round = 0; round < 200; round++) {
                long millis = unit * random.nextInt(200);
                assertThat(Durations.millis(Durations.text(millis), 0, Long.MAX_VALUE))
                        .isEqualTo(millis);
            }
        }
    }
}
