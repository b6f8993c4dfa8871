package org.starmesh.daemon.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.server.Listeners;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.text.command.ExitStatus;

/** {@code topology --dot}, read by Graphviz itself. */
class GraphvizTest {
    @TempDir
    Path folder;

    /** Returns dot's plain output, with a line for each node and edge. Any warning of dot's fails the test. */
    private List<String> drawn(Snapshot snapshot, String flag) throws Exception {
        Host.require(!Host.sh("command -v dot || true").isEmpty(), "dot is missing; install graphviz");
        try (Listeners listeners = new Listeners(folder)) {
            listeners.start(detail -> snapshot);
            Shell topology = Shell.run("topology", flag, "--socket", listeners.socket());
            assertThat(topology.errors()).isEmpty();
            Path file = Files.writeString(folder.resolve("mesh.dot"), topology.out());
            List<String> lines = Host.sh("dot -Tplain " + file).lines().toList();
            assertThat(lines).allMatch(line -> line.matches("(graph |node |edge |stop).*"));
            return lines;
        }
    }

    @Test
    void theSourceTreeAndThisRouterArePickedOut() throws Exception {
        List<String> lines = drawn(Examples.ladder(300, 1), "--dot");
        assertThat(lines).filteredOn(line -> line.startsWith("node ")).hasSize(300);
        assertThat(lines)
                .filteredOn(line -> line.endsWith("solid \"#0072b2\"") || line.endsWith("solid #0072b2"))
                .hasSize(299);
        assertThat(lines).filteredOn(line -> line.contains(" dashed ")).hasSize(149);
        assertThat(lines)
                .filteredOn(line -> line.contains("filled"))
                .singleElement()
                .asString()
                .startsWith("node \"10.0.0.1\"");
    }

    @Test
    void aRouterWithThousandsOfPrefixesStillFitsItsBox() throws Exception {
        assertThat(drawn(Examples.ladder(2, 5000), "--graphviz")).anyMatch(line -> line.contains("\\nand 4995 more"));
    }

    @Test
    void aDaemonThatKnowsNothingYetGivesAnEmptyGraph() throws Exception {
        assertThat(drawn(Examples.ladder(0, 0), "--dot")).hasSize(2);
    }

    @Test
    void itIsOneFormatOfOneReport() {
        Shell both = Shell.run("topology", "--json", "--graphviz", "--socket", folder.resolve("none"));
        assertThat(both.status()).isEqualTo(ExitStatus.MISUSED);
        assertThat(both.all()).contains("--json and --dot", "give only one");
        assertThat(Shell.run("routes", "--dot", "--socket", folder.resolve("none"))
                        .all())
                .contains("unknown option '--dot'");
        assertThat(Request.parse("starmesh/1 routes dot")).isEmpty();
    }
}
