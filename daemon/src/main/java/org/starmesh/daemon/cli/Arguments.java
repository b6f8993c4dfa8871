package org.starmesh.daemon.cli;

import static org.starmesh.text.command.Flags.value;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.AddressValues;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.KernelValues;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.config.PrefixFilter;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Format;
import org.starmesh.text.Failure;
import org.starmesh.text.command.Flags;
import org.starmesh.text.input.Values;
import picocli.CommandLine.ParseResult;

/** The words of a command, as changes to the configuration. */
public final class Arguments {
    /** Copied out of the parser, which need not be kept for reloads. */
    private final List<Consumer<ConfigSource.Draft>> changes = new ArrayList<>();

    private Arguments() {}

    /** Throws if a word is wrong in itself. No file is read yet. */
    public static ConfigSource source(ParseResult given, Path defaultFile) throws Failure {
        Arguments arguments = new Arguments();
        arguments.collect(given);
        Optional<Path> file = value(given, "--config", Values::path);
        boolean runs = given.commandSpec().name().equals("run");
        boolean setsDrift = given.hasMatchedOption("--drift");
        return new ConfigSource(file.orElse(defaultFile), file.isPresent(), draft -> {
            arguments.changes.forEach(change -> change.accept(draft));
            if (setsDrift && draft.config.mode != Mode.STAR) {
                throw new Failure(
                        "--drift means nothing in mode " + draft.config.mode.label(),
                        "leave it out, or use --mode star");
            }
            draft.needsInterface = runs;
        });
    }

    /** The flag's if there is one, and otherwise the file's. */
    static Path socket(ParseResult given, Path defaultFile) throws Failure {
        Optional<Path> named = value(given, "--socket", Values::path);
        return named.isPresent()
                ? named.get()
                : source(given, defaultFile).bestGuess().socket();
    }

    /** Checked here too, so that a mistake is told without a daemon, and no word can break the request's line. */
    static List<String> stationWords(ParseResult given) throws Failure {
        List<String> words = given.<List<String>>matchedPositionalValue(0, List.of()).stream()
                .map(word -> word.strip().replaceFirst("(?<=\\d) (?=[A-Za-z])", ""))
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

    private void collect(ParseResult given) throws Failure {
        List<NamePattern> interfaces = new ArrayList<>();
        for (String name : given.<List<String>>matchedPositionalValue(0, List.of())) {
            interfaces.add(KernelValues.interfacePattern(name));
        }
        if (!interfaces.isEmpty()) {
            changes.add(draft -> draft.config.interfaces = interfaces);
        }
        value(given, "--mode", Values::mode).ifPresent(mode -> change(config -> config.mode = mode));
        value(given, "--drift", Values::drift).ifPresent(drift -> change(config -> config.drift = drift));
        value(given, "--router-id", AddressValues::routerId)
                .ifPresent(id -> change(config -> config.routerId = Optional.of(id)));
        value(given, "--port", Values::port).ifPresent(port -> change(config -> config.port = port));
        value(given, "--table", KernelValues::table)
                .ifPresent(table -> change(config -> config.kernel =
                        new Config.KernelSettings(table, config.kernel.metric(), config.kernel.protocol())));
        value(given, "--state-dir", Values::path).ifPresent(path -> change(config -> config.stateDirectory = path));
        value(given, "--socket", Values::path).ifPresent(path -> change(config -> config.socket = path));
        value(given, "--metrics", AddressValues::listener)
                .ifPresent(address -> change(config -> config.metrics = address));
        value(given, "--key-file", Values::path)
                .ifPresent(path -> changes.add(draft -> {
                    draft.config.keyFile = Optional.of(path);
                    draft.keyFileNamedAt = Optional.empty();
                }));
        if (given.hasMatchedOption("--accept-unsigned")) {
            boolean accepts = given.matchedOptionValue("--accept-unsigned", true);
            changes.add(draft -> draft.acceptUnsigned = accepts);
        }
        values(given, "--announce", AddressValues::announced)
                .ifPresent(prefixes -> change(config -> config.announce = prefixes));
        values(given, "--mesh-prefix", AddressValues::meshPrefix)
                .ifPresent(prefixes -> change(config -> config.meshPrefixes = prefixes));
        values(given, "--redistribute", text -> RedistributionRule.of(AddressValues.prefixRule(text)))
                .ifPresent(rules -> change(config -> config.redistribute = rules));
        values(given, "--allow", AddressValues::prefixRule)
                .ifPresent(rules -> change(config -> config.filter = new PrefixFilter(rules, config.filter.deny())));
        values(given, "--deny", AddressValues::prefixRule)
                .ifPresent(rules -> change(config -> config.filter = new PrefixFilter(config.filter.allow(), rules)));
    }

    private void change(Consumer<Config.Builder> change) {
        changes.add(draft -> change.accept(draft.config));
    }

    private static <T> Optional<List<T>> values(ParseResult given, String option, Values.Reader<T> reader)
            throws Failure {
        return Optional.of(Flags.values(given, option, reader)).filter(values -> !values.isEmpty());
    }
}
