package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.starmesh.daemon.sim.SimCommand;
import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Flags;
import org.starmesh.daemon.text.Log;
import org.starmesh.daemon.text.Names;
import org.starmesh.daemon.text.Values;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code starmesh} command. */
public final class Main {
    static final int FAILED = 1;
    static final int MISUSED = 2;

    private final PrintStream out;
    private final Log log;
    private final Path defaultFile;

    Main(PrintStream out, Log log, Path defaultFile) {
        this.defaultFile = defaultFile;
        this.out = out;
        this.log = log;
    }

    public static void main(String[] arguments) {
        Libraries.configure();
        System.exit(new Main(System.out, new Log(SystemdJournal.standardError()), ConfigSource.DEFAULT_FILE)
                .execute(arguments));
    }

    /** What the arguments asked for. Running it gives the exit status. */
    private interface Task {
        int run() throws Failure;
    }

    int execute(String... arguments) {
        Task task;
        try {
            task = parse(arguments);
        } catch (Failure misuse) {
            log.error(misuse);
            return MISUSED;
        }
        try {
            return task.run();
        } catch (Failure failure) {
            log.error(failure);
            return FAILED;
        }
    }

    private Task parse(String[] arguments) throws Failure {
        CommandLine grammar = Commands.grammar();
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
            case "sim" -> simTask(given);
            case "demo", "benchmark" ->
                throw new Failure(command + " is part of the lab", "run it as bin/starmesh " + command);
            default -> clientTask(command, given);
        };
    }

    private Task simTask(ParseResult given) throws Failure {
        for (String alone : List.of("--list", "--show")) {
            if (given.hasMatchedOption(alone) && given.matchedArgs().size() > 1) {
                throw new Failure(alone + " runs nothing, and takes no other argument", "give it alone");
            }
        }
        if (given.hasMatchedOption("--list")) {
            return () -> print(SimCommand.list());
        }
        Optional<String> shown = Flags.value(given, "--show", SimCommand::show);
        if (shown.isPresent()) {
            return () -> print(shown.get());
        }
        SimCommand sim = SimCommand.of(given, log);
        return () -> sim.run(text -> print(out, text), log) ? 0 : FAILED;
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
            case "stop" -> () -> client.stop(given.matchedOptionValue("--keep-routes", false));
            case "doctor" -> {
                ConfigSource source = Arguments.source(given, defaultFile);
                yield () -> client.doctor(source);
            }
            default -> () -> client.report(Report.named(command).orElseThrow());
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
        return print(out, text) ? 0 : FAILED;
    }

    /** Returns false once nobody reads. */
    static boolean print(PrintStream out, String text) {
        out.writeBytes(text.getBytes(UTF_8));
        return !out.checkError();
    }
}
