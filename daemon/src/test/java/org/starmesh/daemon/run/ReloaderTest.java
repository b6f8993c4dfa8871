package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.KeyFile;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.web.Metrics;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.LogLevels;

class ReloaderTest {
    private final List<Config> applied = new ArrayList<>();
    private final List<String> lines = new ArrayList<>();
    private Path file;
    private Path keys;
    private Reloader reloader;

    @BeforeEach
    void startWithKeysAndNoFile(@TempDir Path folder) throws Exception {
        file = folder.resolve("starmesh.toml");
        keys = Files.writeString(folder.resolve("keys"), KeyFile.generate());
        ConfigSource source = Shell.source(file, "mesh0", "--key-file", keys.toString(), "--drift", "3");
        reloader = new Reloader(source.load().config(), source, applied::add, new Log(lines::add));
    }

    @Test
    void theKeyFileIsReadAgainEvenWithNoConfigurationFile() throws Exception {
        assertThat(reloader.findings()).isEmpty();
        String key = KeyFile.generate();
        Files.writeString(keys, key);
        assertThat(reloader.findings()).singleElement().asString().endsWith("run: starmesh reload");

        assertThat(reloader.reload().ok()).isTrue();

        assertThat(applied.get(0).keyring().keys())
                .containsExactly(HexFormat.of().parseHex(key));
        assertThat(reloader.findings()).isEmpty();
    }

    @Test
    void aCostIsRefusedWhileAnOnDemandModeStillRuns() throws Exception {
        ConfigSource source = Shell.source(Files.writeString(file, "mode = 'lvri'"), "mesh0");
        reloader = new Reloader(source.load().config(), source, applied::add, new Log(lines::add));
        Files.writeString(file, "mode = 'star'\nannounce = ['10.0.0.0/8 cost 5']");

        assertThat(reloader.reload().text()).contains("not reloaded", "mode lvri cannot give 10.0.0.0/8 a cost");
        assertThat(applied).isEmpty();
    }

    @Test
    void flagsStillOverrideAndWhatNeedsARestartIsNamedWhileTheRestApplies() throws Exception {
        Files.writeString(file, "drift = 5\nport = 7\nannounce = [\"10.0.0.0/8\"]\nkernel.table = 9");
        Reply reply = reloader.reload();

        assertThat(reply.ok()).isTrue();
        assertThat(reply.text()).contains("a restart is needed to change port, kernel.table;");
        assertThat(applied).singleElement().satisfies(config -> {
            assertThat(config.announce()).hasToString("[10.0.0.0/8]");
            assertThat(List.of(config.drift(), config.port(), config.kernel()))
                    .containsExactly(3.0, Config.DEFAULT_PORT, Config.KernelSettings.DEFAULT);
        });
        assertThat(reloader.status().restartNeeded()).containsExactly("port", "kernel.table");

        Files.writeString(file, "");
        reloader.reload();
        assertThat(reloader.status().restartNeeded()).isEmpty();
    }

    @Test
    void aBadFileChangesNothingAndTheCallerAndTheLogHearWhy() throws Exception {
        Files.writeString(file, "announce = [\"10.0.0.0/8\"]\nprot = 7");
        Reply reply = reloader.reload();

        assertThat(reply.ok()).isFalse();
        assertThat(applied).isEmpty();
        assertThat(reply.text()).contains(":2:1: unknown key 'prot'", "stays in force");
        assertThat(reply.text().lines()).isEqualTo(lines);
        assertThat(reloader.findings()).singleElement().asString().contains("'prot'", "cannot reload or start");
        Snapshot snapshot = Examples.running().with(reloader.status());
        assertThat(StatusReport.STATUS.render(snapshot, Format.TEXT))
                .contains("1 refused", "'prot'", "1 key, unsigned packets are refused");
        assertThat(Metrics.render(snapshot).lines())
                .contains(
                        "starmesh_reloads_total{result=\"refused\"} 1.0",
                        "starmesh_last_reload_failed 1.0",
                        "starmesh_keys 1.0",
                        "starmesh_accept_unsigned 0.0");
    }

    @Test
    void aConfigurationThatTheNodeDidNotTakeIsNotInForce() throws Exception {
        ConfigSource source = Shell.source(Files.writeString(file, ""), "mesh0");
        Config before = source.load().config();
        Reloader.Applier refusing = next -> {
            throw new Failure("the node is busy", "try again");
        };
        reloader = new Reloader(before, source, refusing, new Log(lines::add));
        Files.writeString(file, "announce = [\"10.0.0.0/8\"]");
        Reply reply = reloader.reload();

        assertThat(reply.ok()).isFalse();
        assertThat(reply.text()).contains("stays in force", "the node is busy");
        assertThat(reloader.running()).isSameAs(before);
        assertThat(reloader.status().reloadsApplied()).isZero();
        assertThat(reloader.status().reloadsRefused()).isOne();
    }

    @Test
    void aReloadChangesTheLevelOfTheLogButNeverShortensTheReply() throws Exception {
        Files.setPosixFilePermissions(keys, PosixFilePermissions.fromString("rw-------"));
        Files.writeString(file, "log_level = 'warning'\nport = 7");
        List<String> reply = reloader.reload().text().lines().toList();
        assertThat(reply)
                .satisfiesExactly(
                        first -> assertThat(first).startsWith("reloaded "),
                        second -> assertThat(second).startsWith("warning: a restart is needed"));
        assertThat(lines).containsExactly(reply.get(1));

        lines.clear();
        Files.writeString(file, "log_level = 'error'\nport = 7");
        assertThat(reloader.reload().text().lines()).isEqualTo(reply);
        assertThat(lines).isEmpty();

        Files.writeString(file, "log_level = 'info,lnk=debug'");
        assertThat(reloader.reload().text().lines()).isEqualTo(lines);
        assertThat(lines.get(0)).endsWith(":1:13: unknown log topic 'lnk'; did you mean 'link'?");
    }

    @Test
    void whatAReloadCausesIsLoggedAtItsNewLevelUnlessTheNodeRefusesIt() throws Exception {
        Log log = new Log(lines::add);
        ConfigSource source = Shell.source(file, "mesh0");
        Reloader.Applier node = next -> {
            if (next.announce().isEmpty()) {
                throw new Failure("the node is busy", "try again");
            }
            log.debug(() -> "caused by the reload");
        };
        reloader = new Reloader(source.load().config(), source, node, log);

        Files.writeString(file, "log_level = 'debug'");
        assertThat(reloader.reload().ok()).isFalse();
        assertThat(log.shows(LogLevels.Level.DEBUG)).isFalse();

        Files.writeString(file, "log_level = 'debug'\nannounce = ['10.0.0.0/8']");
        assertThat(reloader.reload().ok()).isTrue();
        assertThat(lines).contains("debug: daemon: caused by the reload");
    }

    @Test
    void theLevelOfTheFlagOutlastsAReload() throws Exception {
        Log log = new Log(lines::add);
        ConfigSource source = Shell.source(file, "mesh0", "--log-level", "error,link=debug");
        reloader = new Reloader(source.load().config(), source, applied::add, log);
        Files.writeString(file, "log_level = 'debug'");

        assertThat(reloader.reload().ok()).isTrue();

        log.about(LogLevels.Topic.LINK).debug(() -> "shown");
        log.about(LogLevels.Topic.ROUTE).warn("hidden");
        assertThat(lines).containsExactly("debug: link: shown");
    }

    @Test
    void losingEveryKeyAtOnceDrawsAWarning() throws Exception {
        ConfigSource source = Shell.source(Files.writeString(file, "security.key_file = \"keys\""), "mesh0");
        reloader = new Reloader(source.load().config(), source, applied::add, new Log(lines::add));
        Files.writeString(file, "");
        assertThat(reloader.reload().text()).contains("0 keys", "warning: no key file is named any more");
    }

    @Test
    void aFileThatVanishesOrAKeyFileThatIsEmptiedDropsNothing() throws Exception {
        Files.writeString(file, "");
        assertThat(reloader.reload().ok()).isTrue();
        Files.delete(file);
        assertThat(reloader.reload().text()).contains("No such file");
        Files.writeString(file, "");
        Files.writeString(keys, "");
        assertThat(reloader.reload().text()).contains("holds no key");
        assertThat(applied).hasSize(1);
    }
}
