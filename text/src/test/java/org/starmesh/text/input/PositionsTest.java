package org.starmesh.text.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.text.Failure;

class PositionsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "51.3397,12.3731 | 51.3397, 12.3731",
                "-33.9 -70.6 | -33.9, -70.6",
                "(51.3, 12.4) | 51.3, 12.4",
                "51,12 | 51, 12",
                "51,34 12,37 | 51.34, 12.37",
                "51,34, 12,37 | 51.34, 12.37",
                "33.92s 18.42e | -33.92, 18.42",
                "N 51.3 W 0.0001 | 51.3, -0.0001",
                "51.3 N 12.4 E | 51.3, 12.4",
                "12.4° E, 51.3° N | 51.3, 12.4",
                "51°20'24\"N 12°22′12″W | 51.34, -12.37",
                "N 51° 20.4' E 012° 22.2' | 51.34, 12.37",
                "geo:51.3,12.4,110;u=5 | 51.3, 12.4",
                "51.3/12.4 | 51.3, 12.4"
            })
    void positionsAreReadAsPeopleWriteThem(String written, String shown) throws Failure {
        assertThat(Positions.text(Positions.read(written))).isEqualTo(shown);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "Leipzig | is not a position", "51.3 | is not a position", "1,2,3 | is not a position",
                        "NaN, 1 | is not a position",
                "120.1, 30.2 | the latitude", "30, 181 | the longitude", "51N 12S | two latitudes",
                        "-51S, 12E | direction twice",
                "51°61'N 12°E | 60 or more"
            })
    void aMistakeIsNamed(String written, String cause) {
        assertThatThrownBy(() -> Positions.read(written)).hasMessageContaining(cause);
    }
}
