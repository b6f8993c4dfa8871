package org.starmesh.lab.measure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FiguresTest {
    @Test
    void aFigureThatCouldNotBeHadIsNullInJsonAndADashInTheTable() {
        Figures star = new Figures().add("daemon", "star").add("each_s", new double[] {0.25, 10}, 2);
        Figures babeld = new Figures().add("daemon", "babeld").add("each_s", Double.NaN, 1);

        assertThat(star.json()).isEqualTo("{\"daemon\":\"star\",\"each_s\":[0.25,10.00]}");
        assertThat(babeld.json()).isEqualTo("{\"daemon\":\"babeld\",\"each_s\":null}");
        assertThat(Figures.table(List.of(star, babeld))).isEqualTo("""
                daemon         star   babeld
                each_s   0.25 10.00        -
                """);
    }

    @Test
    void aRequirementThatIsNotMetIsShownAndNamed() {
        Figures figures =
                new Figures().addAll(new Figures().require("level", false).require("reachable", true));
        assertThat(figures.json()).isEqualTo("{\"level\":false,\"reachable\":true}");
        assertThat(figures.unmet()).containsExactly("level");
    }
}
