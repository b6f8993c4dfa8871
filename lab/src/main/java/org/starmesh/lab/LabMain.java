package org.starmesh.lab;

import java.util.Locale;
import org.starmesh.lab.benchmark.BenchmarkCommand;
import org.starmesh.lab.demo.DemoCommand;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabException;
import org.starmesh.text.input.JsonValue;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The commands that bin/starmesh hands to the lab. */
@Command(
        name = "starmesh",
        subcommands = {DemoCommand.class, BenchmarkCommand.class})
public final class LabMain {
    private static final int FAILED = 1;
    private static final int MISUSED = 2;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private LabMain() {}

    public static void main(String[] arguments) {
        // Formatted numbers go to ip and nft, and into output that programs read, so they must not follow the user's
        // locale.
        Locale.setDefault(Locale.ROOT);
        System.exit(commandLine().execute(arguments));
    }

    static CommandLine commandLine() {
        return new CommandLine(new LabMain())
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((failure, arguments) -> {
                    CommandLine command = failure.getCommandLine();
                    String advice = "; see `" + command.getCommandSpec().qualifiedName() + " --help`";
                    report(command, new LabException(failure.getMessage() + advice));
                    return MISUSED;
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (Lab.isJvmStopping()) {
                        return FAILED;
                    }
                    if (!(failure instanceof LabException || failure instanceof JsonValue.Unexpected)) {
                        throw failure;
                    }
                    report(command, new LabException(String.valueOf(failure.getMessage())));
                    return FAILED;
                });
    }

    private static void report(CommandLine command, LabException failure) {
        command.getErr().println("starmesh: " + failure.getMessage());
    }
}
