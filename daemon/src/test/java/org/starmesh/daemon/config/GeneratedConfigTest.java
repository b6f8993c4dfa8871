package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.modes.Mode;
import org.starmesh.text.Failure;

/** How a generated file, such as OpenWrt's translation of UCI, combines with the operator's own. */
class GeneratedConfigTest {
    @TempDir
    Path folder;

    private ConfigSource.Loaded load(String generated) throws Exception {
        Path translation = Files.writeString(folder.resolve("generated"), generated);
        return new ConfigSource(folder.resolve("own.toml"), true, Optional.of(translation), Overrides.NONE).load();
    }

    @Test
    void itsSettingsWinWithAWarningAndItsSectionsComeFirst() throws Exception {
        Files.writeString(folder.resolve("own.toml"), """
                mode = "best"
                announce = ["10.1.0.0/24"]
                [filter]
                deny = ["10.9.0.0/16"]
                [[interface]]
                name = "w*"
                """);
        ConfigSource.Loaded loaded = load("""
                port = "7000" # uci a.port
                announce = ["10.2.0.0/24"] # uci a.announce
                filter.allow = ["10.0.0.0/8"] # uci a.allow
                [[interface]] # uci b
                name = "wg0" # uci b.network
                """);
        Config config = loaded.config();
        assertThat(config.mode()).isEqualTo(Mode.BEST);
        assertThat(config.port()).isEqualTo(7000);
        assertThat(config.announce()).hasToString("[10.2.0.0/24]");
        assertThat(config.get(DaemonSettings.ALLOW)).hasSize(1);
        assertThat(config.get(DaemonSettings.DENY)).hasSize(1);
        assertThat(config.interfaces()).hasToString("[wg0, w*]");
        assertThat(loaded.warnings())
                .singleElement()
                .asString()
                .endsWith("own.toml:2:12: uci a.announce replaces this; keep only one of them");
    }

    @Test
    void settingsThatDependOnOneAnotherAreCheckedAcrossTheFiles() throws Exception {
        Files.writeString(folder.resolve("own.toml"), "drift = 3\nannounce = ['10.1.0.0/24 cost 5']\nport = '1'\n");
        assertThatThrownBy(() -> load("mode = \"dst\" # uci a.mode\n"))
                .isInstanceOfSatisfying(
                        Failure.class,
                        failure -> assertThat(failure.details().toString())
                                .contains(
                                        "own.toml:1:9: drift means nothing in mode dst",
                                        "own.toml:2:13: mode dst cannot give",
                                        "own.toml:3:8: port has the wrong type"));
    }

    @Test
    void theOtherFileMayBeAbsent() throws Exception {
        assertThat(load("mode = \"dst\" # uci a.mode\n").config().mode()).isEqualTo(Mode.DST);
    }
}
