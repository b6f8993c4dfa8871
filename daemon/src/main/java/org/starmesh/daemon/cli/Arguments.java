package org.starmesh.daemon.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.Overrides;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Format;
import org.starmesh.text.Failure;
import org.starmesh.text.command.Flags;
import org.starmesh.text.input.Values;
import picocli.CommandLine.ParseResult;

/** Reads and checks the arguments that several commands share. */
final class Arguments {
    private Arguments() {}

    /** Throws if an argument is wrong in itself. No file is read yet, and the result does not keep the parser. */
    static ConfigSource source(ParseResult given, Path defaultFile) throws Failure {
        Overrides overrides = Overrides.read(
                flag -> Flags.texts(given, flag),
                given.<List<String>>matchedPositionalValue(0, List.of()),
                given.commandSpec().name().equals("run"));
        return source(given, defaultFile, overrides);
    }

    private static ConfigSource source(ParseResult given, Path defaultFile, Overrides overrides) throws Failure {
        Optional<Path> file = Flags.value(given, "--config", Values::path);
        return new ConfigSource(file.orElse(defaultFile), file.isPresent(), overrides);
    }

    /** The control socket that the flag names. Only without the flag is the configuration file read. */
    static Path socket(ParseResult given, Path defaultFile) throws Failure {
        Optional<Path> named =
                Flags.value(given, DaemonSettings.SOCKET.flag().orElseThrow().name(), Values::path);
        return named.isPresent()
                ? named.get()
                : source(given, defaultFile, Overrides.NONE).bestGuess().socket();
    }

    /**
     * The daemon checks these words too. Checking them here reports a mistake without a daemon. A space before a
     * unit, as in "bitrate=54 Mbit/s", is removed.
     */
    static List<String> stationWords(ParseResult given) throws Failure {
        List<String> words = given.<List<String>>matchedPositionalValue(0, List.of()).stream()
                .map(word -> word.strip().replaceFirst("(=.*\\d) (?=[A-Za-z])", "$1"))
                .toList();
        StationReport.parse(words);
        return words;
    }

    static Format format(ParseResult given) throws Failure {
        boolean json = given.matchedOptionValue("--json", false);
        boolean dot = given.matchedOptionValue("--dot", false);
        if (json && dot) {
            throw new Failure("--json and --dot (or --graphviz) ask for different formats", "give only one");
        }
        if (dot) {
            return Format.DOT;
        }
        return json ? Format.JSON : Format.TEXT;
    }
}
