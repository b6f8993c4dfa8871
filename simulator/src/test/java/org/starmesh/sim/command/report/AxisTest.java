package org.starmesh.sim.command.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AxisTest {
    @Test
    void numbersLieToScaleUnlessTheyWouldCrowdOrOneIsAWord() {
        assertThat(Axis.placesOf(List.of("0", "30", "45", "90")).values()).containsExactly(0.0, 30.0, 45.0, 90.0);
        assertThat(Axis.placesOf(List.of("1", "10", "100")).values()).containsExactly(0.0, 1.0, 2.0);
        assertThat(Axis.placesOf(List.of("1", "5", "off")).values()).containsExactly(0.0, 1.0, 2.0);
    }

    @Test
    void onlyLabelsThatHaveRoomAreShown() {
        List<String> many =
                IntStream.range(100, 200).mapToObj(Integer::toString).toList();

        assertThat(Axis.through(Axis.placesOf(many)).marks()).hasSizeBetween(6, 13);
        assertThat(Axis.through(Axis.placesOf(List.of("1", "1.0"))).shareOf(1)).isEqualTo(0.5);
    }

    @Test
    void timeEndsWithTheRun() {
        assertThat(Axis.upTo(1800).shareOf(1800)).isEqualTo(1);
        assertThat(Axis.upTo(1800).marks()).extracting(Axis.Mark::label).containsExactly("0", "500", "1000", "1500");
    }
}
