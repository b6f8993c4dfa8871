package org.starmesh.daemon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.starmesh.daemon.Shell.NO_FILE;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.config.Config;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

class CommandLineTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final List<String> errors = new ArrayList<>();
    private final Cli main = new Cli(new PrintStream(out, true, UTF_8), new Log(errors::add), NO_FILE);

    private static Config parse(String line) throws Failure {
        return Arguments.source(
                        Commands.grammar().parseArgs(line.split(" ", -1)).subcommand(), NO_FILE)
                .load()
                .config();
    }

    @Test
    void anInterfaceNameIsAllThatRunNeeds() throws Failure {
        assertThat(parse("run mesh0"))
                .isEqualTo(Examples.config(
                        List.of("mesh0"),
                        Mode.STAR,
                        Settings.DEFAULT_DRIFT,
                        Path.of("/var/lib/starmesh"),
                        Path.of("/run/starmesh/starmesh.sock"),
                        Optional.of(Config.DEFAULT_METRICS)));
    }

    @Test
    void optionsGoAnywhereAndTheirValuesInAnyLetterCase() throws Failure {
        Config options = parse("run b --drift OFF a --metrics=Off b --mode STAR");
        assertThat(options.namedInterfaces()).containsExactly("b", "a");
        assertThat(options.drift()).isInfinite();
        assertThat(options.metrics()).isEmpty();
        assertThat(parse("run a --mode Star-ORA").mode()).isEqualTo(Mode.STAR_ORA);
        assertThat(parse("run a --metrics [::1]:9").metrics().orElseThrow().getPort())
                .isEqualTo(9);
    }

    /** The lines are parsed but never run. Otherwise a broken check would start a daemon on this machine. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            run                              | no interface was named
            run m --mode ospf                | unknown mode 'ospf'; choose one of star, star-ora
            run m --drift 0.5                | not a drift factor
            run m --drift NaN                | not a drift factor
            run m --drift 1,5                | not a drift factor
            run m --drift 2 --mode star-ora  | means nothing in mode star-ora
            run m --metrics 61269            | not HOST:PORT
            run m --metrics 127.0.0.1:65536  | not HOST:PORT
            run m --announce 10.0.0.1/8      | --announce: '10.0.0.1/8' has host bits set; write 10.0.0.0/8
            run m --metrics host.invalid:9   | names are not looked up
            run m --port 0                   | from 1 to 65535
            run wlan[01]                     | use only * and ?
            run m --socket=                  | --socket is empty
            run ../../x                      | cannot be the name of an interface
            run all                          | cannot be the name of an interface
            run sixteen-letters1             | cannot be the name of an interface
            """)
    void aBadValueIsNamed(String line, String cause) {
        assertThatThrownBy(() -> parse(line)).isInstanceOf(Failure.class).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            neighbours      | unknown command 'neighbours'; try 'neighbors'
            routes --jsno   | unknown option '--jsno'; try '--json'
            status extra    | unexpected argument 'extra'; see 'starmesh status --help'
            status --socket | Missing required parameter for option '--socket'
            """)
    void aMistakeGetsOneLineAndStatusTwo(String line, String cause) {
        assertThat(main.execute(line.split(" ", -1))).isEqualTo(2);
        assertThat(errors).singleElement().asString().startsWith("starmesh: " + cause);
        assertThat(out.size()).isZero();
    }

    @Test
    void anArgumentCannotForgeALogLine() {
        main.execute("x\nstarmesh: all is well\033[2J");
        assertThat(errors).singleElement().asString().doesNotContain("\n", "\033");
    }

    @Test
    void withNoCommandTheCommandsAreListed() {
        assertThat(main.execute()).isEqualTo(2);
        assertThat(errors)
                .singleElement()
                .asString()
                .contains("run, status, neighbors, routes, topology", "keygen", "demo, benchmark");
    }

    @Test
    void helpAndVersionGoToStandardOutput() {
        assertThat(main.execute("--version") + main.execute("--help") + main.execute("run", "--help"))
                .isZero();
        assertThat(out.toString(UTF_8)).containsPattern("^starmesh \\d+\\.\\d+").contains("benchmark", "--state-dir");
        assertThat(errors).isEmpty();
    }

    @Test
    void theWordsOfAStationReportAreNotTakenForInterfaceNames(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("starmesh.toml"), "socket = 'none'");
        assertThat(main.execute("station", "--config", file.toString(), "eth0", "fe80::2", "throughput=20Mbit/s"))
                .isOne();
        assertThat(errors).singleElement().asString().contains("no daemon is running at " + folder.resolve("none"));
    }

    @Test
    void askingWithNoDaemonSaysHowToStartOne(@TempDir Path folder) {
        assertThat(main.execute("status", "--socket", folder + "/none")).isEqualTo(1);
        assertThat(errors).singleElement().asString().contains("no daemon is running", "starmesh run");
    }
}
