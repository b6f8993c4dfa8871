package org.starmesh.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NetJsonTest {
    private static final String GRAPH = """
            {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "links": [
              {"source": "a", "target": "b", "cost": 2, "properties": {"delivery_forward": 0.5, "delivery_reverse": 1}},
              {"source": "b", "target": "c", "cost": 16}]}
            """;
    private static final Layout LAYOUT = new Layout(
            3,
            Map.of(
                    new Layout.Link(0, 1, 0),
                    new Loss(0.5, 0.0625),
                    new Layout.Link(1, 0, 0),
                    Loss.NONE,
                    new Layout.Link(1, 2, 0),
                    Loss.withMacRetries(0.75),
                    new Layout.Link(2, 1, 0),
                    Loss.withMacRetries(0.75)));

    @TempDir
    Path folder;

    @Test
    void deliveryComesFromThePropertiesOrElseFromTheCost() throws IOException {
        assertThat(NetJson.read(saved(GRAPH, "UTF-8"))).isEqualTo(LAYOUT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileSavedOnWindowsReadsTheSame(String encoding) throws IOException {
        assertThat(NetJson.read(saved("\uFEFF" + GRAPH.replace("\n", "\r\n"), encoding)))
                .isEqualTo(LAYOUT);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "target": "c" | "target": "x" | $.links[1].target is not the id of a node
            "id": "c"     | "id": "a"     | $.nodes[2] repeats
            0.5           | 50            | delivery_forward must be from 0 to 1
            16            | "high"        | $.links[1].cost must be a number
            16            | 0.5           | must be 1 or more
            "links"       | "edges"       | $.links is missing
            16}]}         | 16}           | not JSON at line
            """)
    void aMistakeIsNamedOnOneLine(String right, String wrong, String message) throws IOException {
        Path file = saved(GRAPH.replace(right, wrong), "UTF-8");

        assertThatThrownBy(() -> NetJson.read(file))
                .hasMessageStartingWith(file.toString())
                .hasMessageContaining(message)
                .hasMessageNotContaining("\n");
    }

    @Test
    void anEndlessFileIsRefused() {
        assertThatThrownBy(() -> NetJson.read(Path.of("/dev/zero"))).hasMessageContaining("larger than 4 MB");
    }

    private Path saved(String text, String encoding) throws IOException {
        return Files.writeString(folder.resolve("mesh.json"), text, Charset.forName(encoding));
    }
}
