package org.starmesh.sim.command.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.text.Failure;

class NetJsonFileTest {
    private static final String GRAPH = """
            {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [
              {"source": "a", "target": "b", "cost": 2, "properties": {"delivery_forward": 0.5, "delivery_reverse": 1}},
              {"source": "b", "target": "c", "cost": 16}]}
            """;

    private final List<String> warnings = new ArrayList<>();

    private NodeLayout.Fixed read(String text) throws Failure {
        return NetJsonFile.read(Path.of("mesh.json"), text, warnings::add).toLayout();
    }

    @Test
    void deliveryComesFromThePropertiesOrElseFromTheCost() throws Failure {
        assertThat(read(GRAPH).links()).containsExactly(new RadioLink(0, 1, 0.5, 1), new RadioLink(1, 2, 0.25, 0.25));
        assertThat(warnings).isEmpty();
    }

    @Test
    void anAccentMatchesWhetherOrNotItIsACharacterOfItsOwn() throws Failure {
        NodeLayout.Fixed map = read(GRAPH.replace("\"id\": \"c\"", "\"id\": \"\u00e9cole\"")
                .replace("\"target\": \"c\"", "\"target\": \"E\u0301cole\""));

        assertThat(map)
                .isEqualTo(new NodeLayout.Fixed(
                        List.of("a", "b", "\u00e9cole"), read(GRAPH).links()));
    }

    @Test
    void aLegacyCodePageDrawsAWarningWithItsLine() throws Failure {
        read(GRAPH.replace("\"cost\": 16", "\"cost\": 16, \"label\": \"\ufffdcole\""));

        assertThat(warnings).singleElement().asString().startsWith("mesh.json:3: this is not UTF-8");
    }

    @ParameterizedTest
    @CsvSource({"1024, 4096, 4194304", "1.0, 4.0, 4096", "0.1, 4, 5000"})
    void olsrdListsBothDirectionsByAnyAddressAndInEitherUnit(String perfect, String lossy, String broken)
            throws Failure {
        NodeLayout.Fixed map = read("""
                {"type": "NetworkGraph", "protocol": "olsrv1", "metric": "etx_ff", "revision": null, "nodes": [
                  {"id": "10.0.0.1", "local_addresses": ["10.9.0.1"]}, {"id": "10.0.0.2"}, {"id": "10.0.0.3"}], "links": [
                  {"source": "10.9.0.1", "target": "10.0.0.2", "cost": %1$s},
                  {"source": "10.0.0.1", "target": "10.0.0.2", "cost": %2$s},
                  {"source": "10.0.0.2", "target": "10.0.0.1", "cost": %2$s},
                  {"source": "10.0.0.1", "target": "10.9.0.1", "cost": %1$s},
                  {"source": "10.0.0.2", "target": "10.0.0.3", "cost": %2$s, "properties": {"lq": 0.4, "nlq": 0.6}},
                  {"source": "10.0.0.1", "target": "10.0.0.3", "cost": %3$s}]}
                """.formatted(perfect, lossy, broken));

        assertThat(map.links())
                .containsExactly(new RadioLink(0, 1, 1, 0.5), new RadioLink(1, 2, 0.6, 0.4), new RadioLink(0, 2, 0, 0));
    }

    @Test
    void olsrd2HasNetworksAmongItsNodesAndAMetricOfItsOwn() throws Failure {
        NodeLayout.Fixed map = read("""
                {"type": "NetworkCollection", "collection": [{"type": "NetworkRoutes"},
                  {"type": "NetworkGraph", "protocol": "olsrv2", "metric": "ff_dat_metric",
                   "nodes": [{"id": "x"}, {"id": "lan", "properties": {"type": "attached"}}, {"id": "y"}],
                   "links": [{"source": "x", "target": "y", "cost": 2105088}, {"source": "y", "target": "lan", "cost": 1}]}]}
                """);

        assertThat(map).isEqualTo(new NodeLayout.Fixed(List.of("x", "y"), List.of(new RadioLink(0, 1, 1, 1))));
        assertThat(warnings).singleElement().asString().contains("'ff_dat_metric' is not ETX");
    }

    @Test
    void twoGatewaysMayListOneNetworkAndAnInfiniteCostIsBrokenInAnyMetric() throws Failure {
        NodeLayout.Fixed map = read("""
                {"type": "NetworkGraph", "protocol": "olsrv2", "metric": "ff_dat_metric", "nodes": [{"id": "x"}, {"id": "y"},
                  {"id": "::/0", "properties": {"type": "lan"}}, {"id": "::/0", "properties": {"type": "attached"}}],
                 "links": [{"source": "x", "target": "y", "cost": 16777215, "cost_text": "infinite"}]}
                """);

        assertThat(map).isEqualTo(new NodeLayout.Fixed(List.of("x", "y"), List.of(new RadioLink(0, 1, 0, 0))));
    }

    @Test
    void theViewsOfSeveralStarmeshNodesMakeOneMap() throws Failure {
        String view = """
                {"type": "NetworkGraph", "protocol": "starmesh", "metric": "etx", "nodes": [{"id": "%1$s"}, {"id": "b"}],
                 "links": [{"source": "%1$s", "target": "b", "cost": %2$s}]}
                """;

        assertThat(read(view.formatted("a", 16) + view.formatted("c", 64)).links())
                .containsExactly(new RadioLink(0, 1, 1, 1), new RadioLink(1, 2, 0.5, 0.5));
        assertThat(warnings).isEmpty();
        read(view.formatted("a", 4));
        assertThat(warnings).singleElement().asString().contains("one node's view");
    }

    @ParameterizedTest
    @CsvSource({"2, 16, 1", "2, 61, 0.8", "2, 512, 0.5", "3, 1, 1", "3, 57, 0.9", "3, 512, 0.5"})
    void theSlowdownInAStarmeshCostIsNotReadAsMoreLoss(int version, int cost, double delivery) throws Failure {
        String view = """
                {"type": "NetworkGraph", "protocol": "starmesh", "metric": "etx", "cost_version": %d,
                 "nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "cost": %d}]}
                """;

        assertThat(read(view.formatted(version, cost)).links().get(0).forward()).isCloseTo(delivery, within(0.01));
    }

    @Test
    void whatANodeSaysOfItsOwnLinkComesBeforeAnothersCost() throws Failure {
        String view = """
                {"type": "NetworkGraph", "protocol": "starmesh", "metric": "etx", "cost_version": 3,
                 "nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "b", "target": "a", "cost": 128},
                  {"source": "a", "target": "b", "cost": 128, "properties": {"delivery_forward": 1, "delivery_reverse": 1,
                   "speed_bits_per_second": 2000000, "round_trip_ms": 8}}]}
                """;

        assertThat(read(view).links())
                .containsExactly(new RadioLink(0, 1, 1, 1, new RadioLink.SpeedAndDelay(OptionalDouble.of(2), 4)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "target": "c" | "target": "x" | :3: the target 'x' is not the id of a node
            "id": "c"     | "id": "a"     | :1: the id 'a' is used twice
            0.5           | 50            | :2: '50' is not a share
            16            | "high"        | :3: 'high' is not an ETX cost
            16            | 0.5           | :3: '0.5' is not an ETX cost
            "cost": 16    | "weight": 1   | :3: this link has no cost
            "links"       | "edges"       | :1: 'links' is missing
            NetworkGraph  | NetworkRoutes | :1: this is not a NetJSON NetworkGraph
            1}},          | 1}}           | :3: this is not JSON
            16}]}         | 16}           | :4: this is not JSON
            """)
    void aMistakeHasItsLineAndCause(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(GRAPH.replace(right, wrong)))
                .hasMessageStartingWith("mesh.json" + message)
                .hasMessageNotContaining("\n");
    }

    @Test
    void millionsOfTinyValuesAreRefused() {
        assertThatThrownBy(() -> read("{\"a\":[" + "{},".repeat(3_100_000) + "0]}"))
                .hasMessageStartingWith("mesh.json:1: this is too much for a map");
    }

    @Test
    void endlessNestingIsRefused() {
        assertThatThrownBy(() -> read("{\"a\":".repeat(100_000))).hasMessageContaining("nesting depth");
    }
}
