package org.starmesh.daemon.cli;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.KeyFile;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.run.DaemonProcess;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.command.ExitStatus;
import org.starmesh.text.command.Flags;
import org.starmesh.text.command.Output;
import org.starmesh.text.command.Subcommand;
import org.starmesh.text.command.Task;
import org.starmesh.text.input.Values;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns a command line into a task, and runs it. */
public final class Cli {
    private final PrintStream out;
    private final Log log;
    private final Path defaultFile;

    public Cli(PrintStream out, Log log, Path defaultFile) {
        this.defaultFile = defaultFile;
        this.out = out;
        this.log = log;
    }

    /** Returns the exit status. */
    public int execute(String... arguments) {
        Task task;
        try {
            task = parse(arguments);
        } catch (Failure misuse) {
            log.error(misuse);
            return ExitStatus.MISUSED;
        }
        try {
            return task.run();
        } catch (Failure failure) {
            log.error(failure);
            return ExitStatus.FAILED;
        }
    }

    private Task parse(String[] arguments) throws Failure {
        CommandLine grammar = Commands.grammarFor(arguments);
        ParseResult root;
        try {
            root = grammar.parseArgs(arguments);
        } catch (ParameterException mistake) {
            throw explain(mistake);
        }
        if (root.isVersionHelpRequested()) {
            return () -> print("starmesh " + Names.version() + "\n");
        }
        ParseResult given = root.hasSubcommand() ? root.subcommand() : root;
        if (root.isUsageHelpRequested() || given.isUsageHelpRequested()) {
            return () -> print(given.commandSpec().commandLine().getUsageMessage());
        }
        if (!root.hasSubcommand()) {
            throw new Failure(
                    "no command was given",
                    "choose one of " + Names.join(", ", grammar.getSubcommands().keySet()) + ", or see --help");
        }
        return task(given);
    }

    private Task task(ParseResult given) throws Failure {
        String command = given.commandSpec().name();
        return switch (command) {
            case "run" -> {
                ConfigSource source = Arguments.source(given, defaultFile);
                ConfigSource.Loaded loaded = source.load();
                yield () -> DaemonProcess.run(loaded, source, log);
            }
            case "check-config" -> {
                Path file = Values.path(given.matchedPositionalValue(0, defaultFile.toString()));
                yield () -> new FileCommands(out, log).checkConfig(file);
            }
            case "keygen" -> () -> print(KeyFile.generate() + "\n");
            case "decode" -> {
                Path file = Values.path(given.matchedPositionalValue(0, ""));
                int port = Flags.value(given, "--port", Values::port).orElse(Config.DEFAULT_PORT);
                yield () -> new FileCommands(out, log).decode(file, port);
            }
            case "demo", "benchmark" ->
                throw new Failure(command + " is part of the lab", "run it as bin/starmesh " + command);
            case "status",
                    "neighbors",
                    "routes",
                    "topology",
                    "trace",
                    "monitor",
                    "reload",
                    "station",
                    "stop",
                    "doctor" -> clientTask(command, given);
            default -> fromOtherModule(command).parse(given, out, log);
        };
    }

    private static Subcommand fromOtherModule(String command) {
        return ServiceLoader.load(Subcommand.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(each -> each.name().equals(command))
                .findFirst()
                .orElseThrow();
    }

    private Task clientTask(String command, ParseResult given) throws Failure {
        ClientCommands client =
                new ClientCommands(Arguments.socket(given, defaultFile), Arguments.format(given), out, log);
        return switch (command) {
            case "monitor" -> client::monitor;
            case "reload" -> client::reload;
            case "station" -> {
                List<String> words = Arguments.stationWords(given);
                yield () -> client.station(words);
            }
            case "routes" -> {
                String target = given.matchedPositionalValue(0, "");
                yield given.hasMatchedPositional(0)
                        ? () -> client.explain(target)
                        : () -> client.report(StatusReport.ROUTES);
            }
            case "topology" ->
                given.hasMatchedOption("--whole")
                        ? () -> client.askWholeMesh(command)
                        : () -> client.report(StatusReport.TOPOLOGY);
            case "trace" -> {
                String target = given.matchedPositionalValue(0, "");
                yield () -> client.trace(target);
            }
            case "stop" -> () -> client.stop(given.matchedOptionValue("--keep-routes", false));
            case "doctor" -> {
                ConfigSource source = Arguments.source(given, defaultFile);
                yield given.hasMatchedOption("--mesh")
                        ? () -> client.askWholeMesh(command)
                        : () -> client.doctor(source);
            }
            default -> () -> client.report(StatusReport.named(command).orElseThrow());
        };
    }

    private static Failure explain(ParameterException mistake) {
        String help = "see '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
        if (mistake instanceof UnmatchedArgumentException unknown
                && !unknown.getUnmatched().isEmpty()) {
            String word = unknown.getUnmatched().get(0);
            String kind = mistake.getCommandLine().getParent() == null ? "unknown command" : "unexpected argument";
            List<String> near = unknown.getSuggestions();
            return new Failure(
                    (word.startsWith("-") ? "unknown option" : kind) + " '" + word + "'",
                    near.isEmpty() ? help : "try '" + near.get(0) + "', or " + help);
        }
        return new Failure(String.valueOf(mistake.getMessage()), help);
    }

    private int print(String text) {
        return ExitStatus.of(Output.print(out, text));
    }
}
