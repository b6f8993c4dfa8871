package org.starmesh.sim.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.input.JsonValue;
import picocli.CommandLine;

class MapSimulationTest {
    /** Both links have a fixed cost. Only the first is measured, as in one node's view. */
    private static final String TUNNELS = """
            {"type": "NetworkGraph", "protocol": "starmesh", "metric": "etx", "cost_version": 3,
             "nodes": [{"id": "a", "label": "hall,east", "properties": {"prefixes": ["0.0.0.0/0"]}},
              {"id": "b", "label": "x@y"}, {"id": "c", "label": "farm"}],
             "links": [{"source": "b", "target": "a", "cost": 1000}, {"source": "b", "target": "c", "cost": 1000},
              {"source": "a", "target": "b", "cost": 1000, "properties": {"type": "tunnel", "delivery_forward": 1,
               "delivery_reverse": 1, "speed_bits_per_second": 100000, "round_trip_ms": 40}}]}
            """;

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    private String sim(String file, String options) throws IOException, Failure {
        String line = Files.writeString(folder.resolve("mesh"), file) + " --warmup 20 --seconds 40 " + options;
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        SimSubcommand sim = new SimSubcommand();
        CommandLine.ParseResult given =
                new CommandLine(sim.grammar()).parseArgs(line.strip().split(" ", -1));
        assertThat(sim.parse(given, new PrintStream(out, true, UTF_8), new Log(warnings::add))
                        .run())
                .isZero();
        return out.toString(UTF_8);
    }

    /** The text without its line breaks. */
    private String words(String file, String options) throws IOException, Failure {
        return sim(file, "--flows 0 " + options).replaceAll("\\s+", " ");
    }

    private JsonValue json(String file, String options) throws IOException, Failure {
        return JsonValue.parse(sim(file, "--json " + options));
    }

    private static String line(int nodes, String more) {
        return IntStream.range(1, nodes)
                .mapToObj(node -> link(node - 1, node) + more + "\n")
                .collect(Collectors.joining());
    }

    private static String link(int a, int b) {
        return "[[link]]\nbetween = ['n%d', 'n%d']\n".formatted(a, b);
    }

    private static double outageSeconds(JsonValue run) {
        return run.get("failures").items().get(0).get("outage_s").asDouble();
    }

    @Test
    void aFixedCostIsNoLossAndATunnelHasItsMeasuredSpeedAndDelay() throws Exception {
        JsonValue run = json(TUNNELS, "--to any-gateway --flows 2");

        assertThat(run.get("delivered_percent").asDouble()).isEqualTo(100);
        assertThat(run.get("delay_p50_ms").asDouble()).isBetween(29.0, 45.0);
        assertThat(warnings).anyMatch(warning -> warning.contains("1 link taken as perfect"));
    }

    @Test
    void aWireKnowsNeitherCollisionsNorRadioLossAndRepeatsNothing() throws Exception {
        String wifi = "radio.model = 'wifi'\n";

        assertThat(json(wifi + line(4, "wired = true"), "--loss 0.5")
                        .get("delivered_percent")
                        .asDouble())
                .isEqualTo(100);
        assertThat(json(line(2, "wired = true\ndelivery = 0.9"), "")
                        .get("delivered_percent")
                        .asDouble())
                .isBetween(85.0, 93.0);
    }

    @ParameterizedTest
    @EnumSource
    void flowsMoveToTheOtherGateway(Mode mode) throws Exception {
        String map = "gateways = ['n0', 'n4']\n" + line(5, "") + "[[traffic]]\nfrom = 'n1'\nto = 'any-gateway'";
        JsonValue run = json(map, "--fail n0@10 --mode " + mode.label());

        assertThat(run.get("reachable_percent").asDouble()).isEqualTo(100);
        assertThat(run.get("delivered_percent").asDouble()).isGreaterThan(85);
        assertThat(run.get("mean_hops").asDouble()).isBetween(2.2, 2.6);
        assertThat(run.get("failures").items().get(0).get("cut_off").items()).isEmpty();
    }

    @Test
    void everyoneWhoIsCutOffIsNamedWithBothTimes() throws Exception {
        String all = IntStream.range(2, 26).mapToObj(node -> "n" + node).collect(Collectors.joining(", "));

        assertThat(words(line(26, ""), "--gateway n0 --fail n1@5-15"))
                .contains("24 nodes were cut off from every gateway from 5 s to 15 s: " + all);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --fail n1@5 | 1 node was cut off from the rest of the mesh from 5 s to the end of the run at 40 s: n0
            --fail n5@5 | cut off no other node
            --fail n1@5 --gateway n0 --gateway n5 | 1 node was split off with a gateway from 5 s
            --fail n0@5-9 --gateway n0 | 5 nodes were cut off from every gateway from 5 s to 9 s
            --fail n3@5-20 --fail n3,n4@10-30 --gateway n0 | from 5 s to 30 s: n4, n5
            --fail n4@5-20 --fail n3@10-30 --gateway n0 | 1 node was cut off from every gateway from 20 s to 30 s: n4
            --fail n2@5 --fail n4@10 | from 5 s to the end of the run at 40 s: n0, n1 The
            """)
    void aSpellLastsUntilItsNodesAreBack(String options, String sentence) throws Exception {
        assertThat(words(line(6, ""), options)).contains(sentence);
    }

    @Test
    void theJsonHasTheSpells() throws Exception {
        assertThat(sim(TUNNELS, "--json --fail b@5-9"))
                .contains("\"gateways\":[\"a\"]")
                .contains("\"cut_off\":[\"c\"],\"split_off\":[],"
                        + "\"spells\":[{\"kind\":\"from_gateways\",\"from_s\":5,\"until_s\":9,\"nodes\":[\"c\"]}]");
    }

    @Test
    void aLeafIsNotChargedWithOrdinaryLossButARelayIsWithItsOwn() throws Exception {
        JsonValue leaf = json(line(5, "delivery = 0.6"), "--flows 30 --fail n4@10");
        JsonValue relay = json(line(5, "") + link(0, 4), "--flows 30 --fail n4@10");

        assertThat(leaf.get("longest_outage_s").asDouble()).isPositive();
        assertThat(outageSeconds(leaf)).isZero();
        assertThat(outageSeconds(relay))
                .isPositive()
                .isEqualTo(relay.get("longest_outage_s").asDouble());
    }

    @Test
    void namesMayHoldTheSeparatorsOfAFailure() throws Exception {
        assertThat(words(TUNNELS, "--fail hall,east@30 --fail hall,east,x@y@5-9"))
                .contains("node hall,east at 30 s", "link hall,east - x@y from 5 to 9 s", "9 s: x@y, farm");
    }

    @Test
    void aMapOfBatmanIsKnownByItsContent() throws Exception {
        assertThat(json("digraph {\n\"a\" -> \"b\" [label=\"1.000\"]\n}", "")
                        .get("delivered_percent")
                        .asDouble())
                .isEqualTo(100);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --to any-gateway                           | --to: this mesh has no gateway
            --to any-gateway --gateway n0 --gateway n1 | --to: these flows would start at a gateway
            --to any-gateway --gateway n0 --mode flood | mode flood has no default routes
            --gateway n7                               | --gateway: no node is called 'n7'
            --fail n0,n1,n0@5                          | --fail: no node is called 'n1,n0'
            """)
    void aMistakeIsNamed(String options, String message) {
        assertThatThrownBy(() -> sim(line(2, ""), options)).hasMessageStartingWith(message);
    }
}
