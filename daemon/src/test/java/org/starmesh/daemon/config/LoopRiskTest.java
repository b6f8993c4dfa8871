package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.daemon.Shell;

class LoopRiskTest {
    @ParameterizedTest
    @CsvSource({"babel, true", "bird, true", "dhcp, false", "static, false"})
    void checkConfigWarnsOfARuleForARoutingDaemonsRoutes(String protocol, boolean warns, @TempDir Path folder)
            throws Exception {
        Path file = Files.writeString(
                folder.resolve("a.toml"), "[[redistribute]]\nprefix = '10.0.0.0/8'\nprotocol = '" + protocol + "'\n");
        Shell checked = Shell.run("check-config", file);
        assertThat(checked.status()).as(checked.all()).isZero();
        assertThat(checked.all().contains("packets loop")).as(checked.all()).isEqualTo(warns);
    }
}
