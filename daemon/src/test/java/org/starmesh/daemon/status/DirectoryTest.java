package org.starmesh.daemon.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.starmesh.daemon.Examples.id;
import static org.starmesh.daemon.Examples.names;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.text.Failure;

class DirectoryTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "barn | barn",
                "Mühle-2 | Mühle-2",
                "農場 | 農場",
                "Old Mill | \"Old Mill\"",
                "'' | 10.0.0.1",
                "HOUSE | 10.0.0.1 [HOUSE]",
                "10.0.0.7 | 10.0.0.1 [\"10.0.0.7\"]",
                "fd00::7 | 10.0.0.1 [\"fd00::7\"]",
                "a > b | 10.0.0.1 [\"a > b\"]",
                "- | 10.0.0.1 [\"-\"]",
                "a\" b | 10.0.0.1 [\"a\\\" b\"]"
            })
    void aLabelCannotPassForAnotherRouter(String name, String label) {
        assertThat(names(name, "house").label(id(1))).isEqualTo(label);
    }

    @Test
    void anIdWinsAndThenTheExactName() throws Failure {
        Directory names = names("10.0.0.2", "barn", "Barn", "Mühle", "x".repeat(70));
        assertThat(names.resolve("10.0.0.2", _id -> true)).isEqualTo(id(2));
        assertThat(names.resolve("Barn", _id -> true)).isEqualTo(id(3));
        assertThat(names.resolve("MU\u0308HLE", _id -> false)).isEqualTo(id(4));
        assertThat(names.resolve("x".repeat(70), _id -> true)).isEqualTo(id(5));
    }

    @Test
    void ofNamesakesOnlyASoleLiveOneIsMeant() throws Failure {
        Directory names = names("pi", "pi", "pi");
        assertThat(names.resolve("pi", id(2)::equals)).isEqualTo(id(2));
        assertThatThrownBy(() -> names.resolve("pi", _id -> true))
                .hasMessageContaining("3 routers are named 'pi': 10.0.0.1, 10.0.0.2, 10.0.0.3");
        assertThatThrownBy(() -> names.resolve("pi", _id -> false)).hasMessageContaining("3 routers");
    }

    @Test
    void anUnknownNameGetsASuggestion() {
        Directory names = names("Church", "");
        assertThatThrownBy(() -> names.resolve("chruch", _id -> true)).hasMessageContaining("did you mean 'Church'?");
        assertThatThrownBy(() -> names.resolve("", _id -> true)).hasMessageContaining("no known router");
    }
}
