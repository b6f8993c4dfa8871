package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.Shell;

class NeighborRulesTest {
    @TempDir
    Path folder;

    private Path file(String lines) throws IOException {
        return Files.writeString(
                folder.resolve("starmesh.toml"), "[[interface]]\nname = 'wg0'\n" + lines.replace("; ", "\n") + "\n");
    }

    @Test
    void peersAndNeighborsAreReadAndSurviveAReload() throws Exception {
        Config before = Shell.source(file("")).load().config();
        Config config = Shell.source(
                        file("peers = ['10.0.0.1', 'fe80::1']; [[neighbor]]; id = '10.0.0.8'; block = true;"
                                + " [[neighbor]]; id = '10.0.0.9'; block = false; cost_factor = 2.5"))
                .load()
                .config()
                .reloadedOver(before);

        assertThat(config.ruleFor("wg0").peers()).hasToString("[10.0.0.1, fe80::1]");
        assertThat(config.neighbors())
                .isEqualTo(new NeighborRules(Set.of(new RouterId(0x0a000008)), Map.of(new RouterId(0x0a000009), 2.5)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            peers = ['hub.example.org']                        | 3 | inside the link
            peers = ['10.0.0.1:51820']                         | 3 | without a port
            peers = ['10.0.0.1/32']                            | 3 | write 10.0.0.1
            peers = ['fe80::1%wg0']                            | 3 | write fe80::1
            peers = ['255.255.255.255']                        | 3 | the peer's own address
            peers = ['fd00::1']                                | 3 | its fe80:: address
            [[neighbor]]; block = true                         | 3 | 10.0.0.9
            [[neighbor]]; id = 'seven'; block = true           | 4 | like an IPv4 address
            [[neighbor]]; id = '10.0.0.9'; blocked = true      | 5 | 'block'
            [[neighbor]]; id = '10.0.0.9'; cost = 500          | 5 | 'cost_factor'
            [[neighbor]]; id = '10.0.0.9'; cost_factor = 0.5   | 5 | from 1
            [[neighbor]]; id = '10.0.0.9'                      | 4 | add 'block = true'
            [[neighbor]]; id = '10.0.0.9'; block = true; [[neighbor]]; id = '10.0.0.9' | 7 | merge the two
            """)
    void aMistakeHasItsPlaceAndASuggestion(String lines, int line, String suggestion) throws Exception {
        assertThat(Shell.run("check-config", file(lines)).errors().toString())
                .containsPattern("starmesh.toml:" + line + ":\\d+: ")
                .contains(suggestion);
    }
}
