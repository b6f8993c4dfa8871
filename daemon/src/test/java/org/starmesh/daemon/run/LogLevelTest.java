package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.Main;
import org.starmesh.daemon.Shell;

/** Runs the daemon as a process of its own, since that is where the level is first set. */
@ExtendWith(Isolated.class)
class LogLevelTest {
    /** The missing interface and the section that never applies would each be logged at the start. */
    private static final String SETTINGS = """
            state_dir = "."
            socket = "socket"
            metrics = "off"
            interface = [{ name = "absent0" }, { name = "absent0" }]
            """;

    @Test
    void theLevelHoldsFromTheFirstLineUntilAReloadChangesIt(@TempDir Path folder) throws Exception {
        Path file = Files.writeString(folder.resolve("starmesh.toml"), SETTINGS + "log_level = 'error'");
        Path log = folder.resolve("log");
        ProcessBuilder command = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "run",
                        "--config",
                        file.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        Process daemon = command.start();
        try {
            Host.await(
                    "the daemon answers",
                    () -> !daemon.isAlive()
                            || Shell.run("status", "--config", file).status() == 0);
            assertThat(Shell.run("reload", "--config", file).out()).contains("reloaded", "never applies");

            Files.writeString(file, SETTINGS + "log_level = 'info'");
            String reply = Shell.run("reload", "--config", file).out();
            Shell.run("stop", "--config", file);
            Host.await("the daemon has gone", () -> !daemon.isAlive());

            // SLF4J is on the class path of the tests only, and complains that it has no provider.
            assertThat(Files.readString(log).replaceAll("(?m)^SLF4J.*\n", "")).isEqualTo(reply + "stopping\n");
        } finally {
            daemon.destroyForcibly();
        }
    }
}
