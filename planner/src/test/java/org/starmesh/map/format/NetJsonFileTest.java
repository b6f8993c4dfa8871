package org.starmesh.map.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.starmesh.map.format.SampleMaps.radio;
import static org.starmesh.map.format.SampleMaps.sample;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Nameplate;
import org.starmesh.map.MapLink;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;

class NetJsonFileTest {
    private static final String GRAPH = """
            {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [
              {"source": "a", "target": "b", "cost": 2, "properties": {"delivery_forward": 0.5, "delivery_reverse": 1}},
              {"source": "b", "target": "c", "cost": 16}]}
            """;

    private final List<String> warnings = new ArrayList<>();

    private MeshMap read(String text) throws Failure {
        return MapFile.read(Path.of("mesh.json"), text, warnings::add);
    }

    @Test
    void deliveryComesFromThePropertiesOrElseFromTheCost() throws Failure {
        assertThat(read(GRAPH).links()).containsExactly(radio(0, 1, 0.5, 1), radio(1, 2, 0.25, 0.25));
        assertThat(warnings).isEmpty();
    }

    @Test
    void anAccentMatchesWhetherOrNotItIsACharacterOfItsOwn() throws Failure {
        MeshMap map = read(GRAPH.replace("\"id\": \"c\"", "\"id\": \"\u00e9cole\"")
                .replace("\"target\": \"c\"", "\"target\": \"E\u0301cole\""));

        assertThat(map.nodes().ids()).isEqualTo(List.of("a", "b", "\u00e9cole"));
        assertThat(map.links()).isEqualTo(read(GRAPH).links());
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
        MeshMap map = read("""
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
                .containsExactly(radio(0, 1, 1, 0.5), radio(0, 1, 0.5, 0.5), radio(1, 2, 0.6, 0.4), radio(0, 2, 0, 0));
    }

    @Test
    void olsrd2HasNetworksAmongItsNodesAndAMetricOfItsOwn() throws Failure {
        MeshMap map = read("""
                {"type": "NetworkCollection", "collection": [{"type": "NetworkRoutes"},
                  {"type": "NetworkGraph", "protocol": "olsrv2", "metric": "ff_dat_metric",
                   "nodes": [{"id": "x"}, {"id": "lan", "properties": {"type": "attached"}}, {"id": "y"}],
                   "links": [{"source": "x", "target": "y", "cost": 2105088}, {"source": "y", "target": "lan", "cost": 1}]}]}
                """);

        assertThat(map.nodes().ids()).isEqualTo(List.of("x", "y"));
        assertThat(map.links()).isEqualTo(List.of(radio(0, 1, 1, 1)));
        assertThat(map.lossWarnings()).singleElement().asString().contains("'ff_dat_metric' is not ETX");
    }

    @Test
    void twoGatewaysMayListOneNetworkAndAnInfiniteCostIsBrokenInAnyMetric() throws Failure {
        MeshMap map = read("""
                {"type": "NetworkGraph", "protocol": "olsrv2", "metric": "ff_dat_metric", "nodes": [{"id": "x"}, {"id": "y"},
                  {"id": "::/0", "properties": {"type": "lan"}}, {"id": "::/0", "properties": {"type": "attached"}}],
                 "links": [{"source": "x", "target": "y", "cost": 16777215, "cost_text": "infinite"}]}
                """);

        assertThat(map.nodes().ids()).isEqualTo(List.of("x", "y"));
        assertThat(map.links()).isEqualTo(List.of(radio(0, 1, 0, 0)));
    }

    @Test
    void theViewsOfSeveralStarmeshNodesMakeOneMap() throws Failure {
        String view = """
                {"type": "NetworkGraph", "protocol": "starmesh", "metric": "etx", "nodes": [{"id": "%1$s"}, {"id": "b"}],
                 "links": [{"source": "%1$s", "target": "b", "cost": %2$s}]}
                """;

        assertThat(read(view.formatted("a", 16) + view.formatted("c", 64)).links())
                .containsExactly(radio(0, 1, 1, 1), radio(1, 2, 0.5, 0.5));
        assertThat(warnings).isEmpty();
        read(view.formatted("a", 4));
        assertThat(warnings).singleElement().asString().contains("one node's view");
    }

    @ParameterizedTest
    @CsvSource({"2, 16, 1", "2, 61, 0.8", "2, 512, 0.5", "3, 1, 1", "3, 512, 1"})
    void aSlowdownOrAFixedCostIsNotReadAsLoss(int version, int cost, double delivery) throws Failure {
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

        assertThat(read(view).links()).containsExactly(new MapLink(0, 1, 1, 1, OptionalDouble.of(2e6), 8, false));
    }

    @Test
    void aSurveyHasNamesGatewaysPositionsAndLinksOfEveryState() throws Failure {
        MeshMap map = read(sample("survey.json"));

        assertThat(map.nodes().labels()).containsExactly("barn", "church", "10.0.0.3", "mill");
        assertThat(map.gateways()).containsExactly(0, 3);
        assertThat(map.positions()).containsOnlyKeys(0).containsValue(new Nameplate.Position(51.3, 12.4));
        assertThat(map.links())
                .containsExactly(
                        new MapLink(0, 1, 1, 1, OptionalDouble.of(23e6), 2, true),
                        radio(0, 1, 0.8, 0.7),
                        radio(1, 2, 0.9, 0.9),
                        radio(1, 3, 0.6, 0),
                        radio(0, 3, 0.3, 0.3));
        assertThat(warnings).isEmpty();
        assertThat(map.lossWarnings()).isEmpty();
    }

    @Test
    void twoSurveysInOneFileDoNotDoubleTheLinks() throws Failure {
        assertThat(read(sample("survey.json").repeat(2)).links())
                .isEqualTo(read(sample("survey.json")).links());
    }

    @Test
    void aNetworkOfOlsrd2MakesItsRouterAGateway() throws Failure {
        MeshMap map = read(GRAPH.replace(
                "{\"id\": \"c\"}",
                "{\"id\": \"c\", \"label\": \"0.0.0.0/0\", \"properties\": {\"type\": \"attached\"}}"));

        assertThat(map.gateways()).containsExactly(1);
    }

    @Test
    void aNameThatIsAnothersIdOrAddressChangesNoLink() throws Failure {
        MeshMap map = read("""
                {"type": "NetworkGraph", "nodes": [{"id": "a", "label": "c"}, {"id": "b", "label": "10.0.0.3"}], "links": []}
                {"type": "NetworkGraph", "nodes": [{"id": "c", "local_addresses": ["10.0.0.3"]}],
                 "links": [{"source": "a", "target": "10.0.0.3", "cost": 1}]}
                """);

        assertThat(map.links()).containsExactly(radio(0, 2, 1, 1));
        assertThat(map.nodes().labels()).containsExactly("c (a)", "10.0.0.3 (b)", "c");
    }

    @Test
    void aBadPositionIsLeftOutWithItsLine() throws Failure {
        assertThat(read(sample("survey.json").replace("51.3", "513")).positions())
                .isEmpty();
        assertThat(warnings).singleElement().asString().startsWith("mesh.json:5: this is no latitude");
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
