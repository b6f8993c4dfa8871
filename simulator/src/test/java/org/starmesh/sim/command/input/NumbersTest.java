package org.starmesh.sim.command.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.sim.scenario.UniformRange;
import org.starmesh.text.Failure;

class NumbersTest {
    @ParameterizedTest
    @CsvSource({
        "90, 90, 90",
        "+1.5E2, 150, 150",
        ".5 S, 0.5, 0.5",
        "2500e-1ms, 0.25, 0.25",
        "1h, 3600, 3600",
        "1h 30min, 5400, 5400",
        "60-120, 60, 120",
        "60 - 120s, 60, 120",
        "0-2min, 0, 120",
        "30s-2m, 30, 120",
        "1e-1-5, 0.1, 5"
    })
    void aTimeOrARangeOfTimesIsRead(String text, double minSeconds, double maxSeconds) throws Failure {
        assertThat(Numbers.times(text, 0)).isEqualTo(new UniformRange(minSeconds, maxSeconds));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1-2ms", "1-2min", "1-2m", "1-2h", "1-2d", "1-1min 30s"})
    void aUnitAtTheEndOfARangeIsNotAssumedForItsStart(String text) {
        assertThatThrownBy(() -> Numbers.times(text, 0)).hasMessageContaining("may start in seconds or not");
    }

    @Test
    void anEndThatIsNoDurationIsNamed() {
        assertThatThrownBy(() -> Numbers.times("1-soon", 0)).hasMessageContaining("'soon' is not a duration");
    }
}
