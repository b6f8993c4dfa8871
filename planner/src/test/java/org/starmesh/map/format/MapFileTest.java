package org.starmesh.map.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.starmesh.map.format.SampleMaps.radio;
import static org.starmesh.map.format.SampleMaps.sample;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.map.MapLink;
import org.starmesh.map.MeshMap;
import org.starmesh.map.NodeDirectory;
import org.starmesh.text.Failure;

class MapFileTest {
    private final List<String> warnings = new ArrayList<>();

    private MeshMap read(String text) throws Failure {
        return MapFile.read(Path.of("map"), text, warnings::add);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.01"})
    void meshviewerHasOfflineNodesAndServersThatDoNotReport(String unreported) throws Failure {
        MeshMap map = read(
                sample("meshviewer.json").replace("1, \"target_tq\": 0,", "1, \"target_tq\": " + unreported + ","));

        assertThat(map.nodes().labels()).containsExactly("server", "B\u00e4ckerei", "Turm");
        assertThat(map.nodes().find("FD00::b0")).contains(1);
        assertThat(map.gateways()).containsExactly(0);
        assertThat(map.positions()).containsOnlyKeys(1);
        assertThat(map.links())
                .containsExactly(
                        new MapLink(0, 1, 1, 1, OptionalDouble.empty(), 0, true),
                        radio(1, 2, 0.9, 0.5),
                        radio(1, 2, 0, 0));
        assertThat(warnings)
                .containsExactly(
                        "map: left out 1 offline node", "map: left out 1 link to nodes that are offline or unlisted");
    }

    @Test
    void aLinkOfAnotherTypeIsACableUnlessItIsLossy() throws Failure {
        assertThat(read(sample("meshviewer.json").replaceAll("vpn|wifi", "other"))
                        .links())
                .extracting(MapLink::isWired)
                .containsExactly(true, false, false);
    }

    @Test
    void olsrdIsReadInEverySpellingAndInSeveralDocuments() throws Failure {
        String old = sample("jsoninfo.json");
        String inEtx = old.replace("2560", "2.5").replace("4096", "4.0").replace("4194304", "\"INFINITE\"");
        String withPoint = old.replace("\"genmask\": 0", "\"genmask\": 0.0");
        String byAlias = old.replace("\"destinationIP\": \"10.0.0.2\"", "\"destinationIP\": \"10.9.0.2\"");
        for (String text : List.of(old, inEtx, withPoint, byAlias, old.replace("],\n \"", "]}\n{\""))) {
            MeshMap map = read(text);

            assertThat(map.nodes().ids()).containsExactly("10.0.0.1", "10.0.0.2", "10.0.0.3");
            assertThat(map.gateways()).containsExactly(2);
            assertThat(map.links()).containsExactly(radio(0, 1, 0.8, 0.5), radio(1, 2, 0.5, 0.5), radio(0, 2, 0, 0));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"vis.json", "vis-lines.json", "vis.dot"})
    void visJoinsInterfacesIntoRoutersAndLeavesOutClients(String name) throws Failure {
        for (int copies = 1; copies <= 2; copies++) {
            MeshMap map = read(sample(name).repeat(copies));

            assertThat(map.nodes().ids())
                    .containsExactly("02:00:00:00:0a:01", "02:00:00:00:0b:01", "02:00:00:00:0c:01");
            assertThat(map.gateways()).isEmpty();
            assertThat(map.links()).containsExactly(radio(0, 1, 0.8, 0.5), radio(1, 2, 1, 1));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void everyFormatMayComeFromWindows(String encoding, @TempDir Path folder) throws IOException, Failure {
        for (String name : SampleMaps.ALL) {
            Path file = Files.writeString(
                    folder.resolve("map"), "\uFEFF" + sample(name).replace("\n", "\r\n"), Charset.forName(encoding));
            MeshMap map = MapFile.read(file, warnings::add);

            assertThat(map.links()).isEqualTo(read(sample(name)).links());
            assertThat(map.nodes().labels())
                    .isEqualTo(read(sample(name)).nodes().labels());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            meshviewer.json | 0.9         | 230      | :11: '230' is not a share
            meshviewer.json | "links"     | "graph"  | :1: 'links' is missing
            meshviewer.json | "node_id"   | "id"     | :1: this JSON is no map
            jsoninfo.json   | "topology"  | "routes" | :1: olsrd's 'topology' is missing
            jsoninfo.json   | "10.9.0.2", | null,    | :4: 'lasthopip' is missing
            jsoninfo.json   | 4096        | -1       | :4: '-1' is not an ETX cost
            vis.json        | 2.000       | 0        | :6: '0' is not a vis metric
            vis-lines.json  | "of"        | "to"     | :5: 'of' is missing
            vis-lines.json  | "TT" }      | "TT"     | :4: this is not JSON
            vis.dot         | "2.000"     | "far"    | :11: 'far' is not a vis metric
            vis.dot         | "1.250"     | 16       | :5: '"02:00:00:00:0a:01" ->
            vis.dot         | digraph {   | <html>   | :1: no map begins with '<html>'
            """)
    void aMistakeHasItsLineAndCause(String name, String right, String wrong, String message) {
        assertThatThrownBy(() -> read(sample(name).replace(right, wrong))).hasMessageStartingWith("map" + message);
    }

    @Test
    void aGraphThatWasCutShortIsRefused() {
        assertThatThrownBy(() -> read(sample("vis.dot").replaceFirst("}\n$", "")))
                .hasMessageStartingWith("map:13: the graph ends before its closing brace");
    }

    @Test
    void tooManyNodesAreRefused() {
        String nodes = IntStream.rangeClosed(0, NodeDirectory.MAX_NODES)
                .mapToObj(node -> "{\"primary\": \"" + node + "\"}\n")
                .collect(Collectors.joining());

        assertThatThrownBy(() -> read(nodes)).hasMessageStartingWith("map:10001: the map has over 10000 nodes");
    }
}
