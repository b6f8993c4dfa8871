package org.starmesh.sim.command.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.sim.command.report.Summary;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;

class ManualTest {
    private final String manual = Files.readString(Path.of("../docs/running/simulator.md"));
    private final List<String> examples = Pattern.compile("(?s)```toml\n(.*?)```")
            .matcher(manual)
            .results()
            .map(found -> found.group(1))
            .toList();

    ManualTest() throws IOException {}

    private static Experiment experimentIn(String toml) throws Failure {
        ScenarioDraft draft = new ScenarioDraft();
        ScenarioFile.read(Path.of("example.toml"), toml, draft);
        return Experiment.of(draft);
    }

    private static Scenario scenarioIn(String toml) throws Failure {
        return experimentIn(toml).cases().get(0).scenario();
    }

    @Test
    void theFirstExampleHasTheRealDefaults() throws Failure {
        assertThat(experimentIn(examples.get(0))).isEqualTo(Experiment.of(new ScenarioDraft()));
    }

    @Test
    void eachKeyThatItLeavesOutChangesTheScenario() throws Failure {
        String toml = examples.get(0);
        for (String key : List.of("leg", "from", "destinations", "reply_rate", "duration", "gap")) {
            String with = toml.replace("# " + key + " =", key + " =");
            assertThat(scenarioIn(with)).as(key).isNotEqualTo(scenarioIn(toml));
            toml = with;
        }
    }

    @Test
    void theSecondExampleIsAMapWithAFailure() throws Failure {
        assertThat(examples).hasSize(2);
        Scenario scenario = scenarioIn(examples.get(1));

        assertThat(scenario.layout().names()).containsExactly("church", "school", "farm");
        assertThat(Summary.describe(scenario.outages().get(0), scenario)).isEqualTo("node school from 60 to 120 s");
    }

    @ParameterizedTest
    @EnumSource
    void eachFlagIsListedAndItsHelpHasTheRealDefault(Parameter parameter) throws Failure {
        ScenarioDraft draft = new ScenarioDraft();
        parameter.read(parameter.byDefault().split(",", 2)[0]).change().accept(draft);

        assertThat(draft.build()).isEqualTo(new ScenarioDraft().build());
        assertThat(manual).contains("`" + parameter.flag() + "`");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "DELAY_P9.*")
    void eachFigureIsExplained(Statistic statistic) {
        assertThat(manual).contains("`" + Names.of(statistic) + "`");
    }
}
