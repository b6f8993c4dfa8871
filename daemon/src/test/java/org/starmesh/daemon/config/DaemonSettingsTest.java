package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.starmesh.daemon.Shell;

/** What must hold for every declaration, so that a new setting is tested as soon as it is declared. */
class DaemonSettingsTest {
    @TempDir
    Path folder;

    static Stream<Setting<?>> withLiteralDefault() {
        return DaemonSettings.all().stream().filter(each -> each.example().isEmpty());
    }

    static Stream<Setting<?>> withFlag() {
        return DaemonSettings.all().stream().filter(each -> each.flag().isPresent());
    }

    private Config load(String text, String... flags) throws Exception {
        Path file = Files.writeString(folder.resolve("starmesh.toml"), text + "\n[[interface]]\nname = 'mesh0'");
        return Shell.source(file, flags).load().config();
    }

    @Test
    void namesAndFlagsAreUnique() {
        assertThat(DaemonSettings.all()).map(Setting::name).doesNotHaveDuplicates();
        assertThat(withFlag().map(each -> each.flag().orElseThrow().name())).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @MethodSource("withLiteralDefault")
    void theDefaultThatIsShownReadsAsTheDefault(Setting<?> setting) throws Exception {
        Object shown = setting.syntax().fromFlag(List.of(setting.defaultText()));
        assertThat(shown).isEqualTo(setting.defaultValue());
    }

    @ParameterizedTest
    @MethodSource("withFlag")
    void theHelpShowsEachFlag(Setting<?> setting) {
        assertThat(Shell.run("run", "--help").out().replaceAll("\\s", ""))
                .contains(setting.flag().orElseThrow().name(), setting.help().replaceAll("\\s", ""));
    }

    @ParameterizedTest
    @MethodSource("withFlag")
    void aFlagMeansWhatItsKeyMeans(Setting<?> setting) throws Exception {
        Path keys = Files.writeString(folder.resolve("keys"), KeyFile.generate());
        String value = SettingPages.tomlValue(setting).replace("\"keys\"", "\"" + keys + "\"");
        String flag = setting.flag().orElseThrow().name();
        String[] flags = Stream.of(value.replaceAll("^\\[|]$|\"", "").split(", ", -1))
                .map(each -> flag + "=" + each)
                .toArray(String[]::new);
        String heading = setting.section().isTop() ? "" : setting.section().heading();

        Config byFlag = load("", flags);

        assertThat(byFlag).isEqualTo(load(heading + "\n" + setting.key() + " = " + value));
        assertThat(byFlag.equals(load("")))
                .as("is the default")
                .isEqualTo(setting.example().isEmpty());
    }

    @Test
    void aReloadKeepsExactlyTheSettingsThatNeedARestart() throws Exception {
        String reloadable = "announce = ['10.0.0.0/8']\nfilter.deny = ['::/0']\ndst.max_hops = 3\n";
        Config running = load("");
        Config wanted = load(reloadable + """
                mode = 'dst'
                router_id = '10.0.0.9'
                port = 9
                state_dir = 'state'
                socket = 'socket'
                metrics = 'off'
                kernel = { table = 9, metric = 9, protocol = 200 }
                """);

        assertThat(wanted.changesNeedingRestart(running))
                .hasToString("[mode, router_id, port, state_dir, socket, metrics, kernel.table, kernel.metric,"
                        + " kernel.protocol]");
        assertThat(wanted.reloadedOver(running)).isEqualTo(load(reloadable)).isNotEqualTo(running);
    }
}
