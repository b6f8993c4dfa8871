package org.starmesh.sim.command.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlotTest {
    @ParameterizedTest
    @CsvSource({"95, 1, 2", "92, 4, 1", "98, 4, 1", "95, 11, 0"})
    void onlyTheEndsOfAnIntervalThatLieOnTheAxisAreCapped(double mean, double margin, int caps) {
        Plot.Series series = new Plot.Series("star", 0, List.of(new Plot.Point(0, new Estimate(mean, margin))));

        String svg = Plot.draw(
                "Delivered",
                "",
                Axis.of(List.of("star")),
                Axis.linear(90, 100),
                Plot.Kind.POINTS,
                List.of(series),
                List.of());

        assertThat(svg).contains("class=\"margin\"");
        assertThat(svg.split("h8", -1)).hasSize(caps + 1);
    }
}
