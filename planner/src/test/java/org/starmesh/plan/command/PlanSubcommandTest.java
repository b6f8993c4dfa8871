package org.starmesh.plan.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.input.JsonValue;
import picocli.CommandLine;

class PlanSubcommandTest {
    /** A line from the gateway to the farm, with a barn that only hears the farm. */
    private static final String VILLAGE = """
            {"type": "NetworkGraph", "nodes": [
              {"id": "1", "label": "hall", "properties": {"gateway": true, "location": {"lat": 51, "lng": 12}}},
              {"id": "2", "label": "church", "properties": {"location": {"lat": 51.003, "lng": 12}}},
              {"id": "3", "label": "mill", "properties": {"location": {"lat": 51.003, "lng": 12.004}}},
              {"id": "4", "label": "farm", "properties": {"location": {"lat": 51.006, "lng": 12.004}}},
              {"id": "5", "label": "barn", "properties": {"location": {"lat": 51.007, "lng": 12.004}}}],
             "links": [{"source": "1", "target": "2", "cost": 1}, {"source": "2", "target": "3", "cost": 1},
              {"source": "3", "target": "4", "cost": 1},
              {"source": "4", "target": "5", "properties": {"delivery_forward": 1, "delivery_reverse": 0}}]}
            """;

    private final List<String> warnings = new ArrayList<>();

    private String plan(String map, String options) throws Failure {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        PlanSubcommand plan = new PlanSubcommand();
        InputStream real = System.in;
        System.setIn(new ByteArrayInputStream(map.getBytes(UTF_8)));
        try {
            CommandLine.ParseResult given = new CommandLine(plan.grammar())
                    .parseArgs(("- " + options).strip().split(" ", -1));
            assertThat(plan.parse(given, new PrintStream(out, true, UTF_8), new Log(warnings::add))
                            .run())
                    .isZero();
        } finally {
            System.setIn(real);
        }
        return out.toString(UTF_8);
    }

    @Test
    void theManualShowsTheRealOutput() throws Failure, IOException {
        String manual = Files.readString(Path.of("../docs/running/planning.md"));

        assertThat(Pattern.compile("(?s)```text\n(.*?)```")
                        .matcher(manual)
                        .results()
                        .map(found -> found.group(1)))
                .containsExactly(plan(VILLAGE, "--range 500"));
        assertThat(JsonValue.parse(plan(VILLAGE, "--json")).members())
                .allSatisfy(member -> assertThat(manual).contains("`" + member.name() + "`"));
    }

    @Test
    void theJsonGivesIds() throws Failure {
        assertThat(plan(VILLAGE, "--json --suggest 1"))
                .contains("\"islands\":[{\"nodes\":[\"5\"],\"has_gateway\":false}]")
                .contains("\"weak_nodes\":[{\"node\":\"1\",\"loses_gateway\":true,\"cut_off\":[\"2\",\"3\",\"4\"],")
                .contains("\"weak_links\":[{\"source\":\"1\",\"target\":\"2\",")
                .contains("{\"source\":\"4\",\"target\":\"5\",\"distance_m\":111,\"connects\":1,")
                .contains("{\"source\":\"1\",\"target\":\"4\",\"distance_m\":724,\"connects\":0,\"fewer_cut_off\":9,")
                .contains("\"names\":{\"1\":\"hall\",");
    }

    @Test
    void aSplitWithAGatewayOnEachSideCutsNobodyOff() throws Failure {
        assertThat(plan(VILLAGE, "--gateway Hall --gateway 4"))
                .contains("church splits off 1 node with a gateway: hall")
                .doesNotContain("cuts");
    }

    @Test
    void withoutGatewaysTheLargestPieceStays() throws Failure {
        assertThat(plan(VILLAGE.replace("true", "false"), ""))
                .contains("no gateway", "church cuts 1 node off from the rest: hall");
    }

    @Test
    void oddNamesStayText() throws Failure {
        String map = VILLAGE.replace("church", "x\\u001b[2J\\n\\u202e" + "y".repeat(9000))
                .replace("mill", "farm");

        assertThat(plan(map, ""))
                .contains("x?[2J??yyy", "farm (3) cuts 1 node off from every gateway: farm (4)")
                .doesNotContain("\u001b", "\u202e", "y".repeat(65));
        assertThatThrownBy(() -> plan(map, "--gateway farm")).hasMessageEndingWith("by its id, such as '3' or '4'");
    }

    @Test
    void aRangeThatFitsNothingOrNoPositionsIsExplained() throws Failure {
        assertThat(plan(VILLAGE, "--range 10")).contains("No new link within 10 m");
        assertThat(warnings).isEmpty();
        assertThat(plan(VILLAGE.replace("location", "place"), "--range 10")).contains("hall - farm: 9 fewer cut off");
        assertThat(warnings).singleElement().asString().contains("--range is ignored");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --range far      | --range: 'far' is not a length in metres
            --suggest 101    | --suggest: '101' is not a number of links
            --gateway chruch | --gateway: no node is called 'chruch'; did you mean 'church'?
            """)
    void aWrongOptionIsNamed(String options, String message) {
        assertThatThrownBy(() -> plan(VILLAGE, options)).hasMessageStartingWith(message);
    }

    @Test
    void aPipeThatBringsNothingIsNamed() {
        assertThatThrownBy(() -> plan("", "")).hasMessageStartingWith("standard input is empty");
    }
}
