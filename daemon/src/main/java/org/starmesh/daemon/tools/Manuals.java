package org.starmesh.daemon.tools;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.starmesh.daemon.cli.Commands;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.text.Names;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the manual pages and bash's completion for the packages. Both derive from the command line's grammar. */
final class Manuals {
    private static final List<String> ONLY_IN_A_CHECKOUT = List.of("demo", "benchmark");
    private static final String REFERENCE = """
            .SH FILES
            .TP
            .I %s
            The configuration. Flags override it.
            .TP
            .I %s
            The control socket, which only root and the daemon's user can open.
            .TP
            .I %s
            State that shortens the recovery after a restart.
            .TP
            .I /usr/share/doc/starmesh
            The full manual, and examples.
            .SH ENVIRONMENT
            .TP
            .B JAVA_HOME
            The Java to use, 17 or later.
            .TP
            .B STARMESH_JAVA_OPTIONS
            More flags for the JVM.
            .SH EXIT STATUS
            0 on success, 2 for a mistake in the arguments or in the configuration given to run, and 1 otherwise.
            """.formatted(
            ConfigSource.DEFAULT_FILE, DaemonSettings.SOCKET.defaultText(), DaemonSettings.STATE_DIR.defaultText());

    private Manuals() {}

    /** Takes the folder for the pages, and the file for bash's completion. */
    public static void main(String[] arguments) throws IOException {
        CommandLine grammar = Commands.grammar();
        ONLY_IN_A_CHECKOUT.forEach(grammar.getCommandSpec()::removeSubcommand);
        write(grammar.getCommandSpec(), Path.of(arguments[0]));
        String completion = AutoComplete.bash("starmesh", grammar);
        Files.writeString(Path.of(arguments[1]), completion.replaceFirst("#!.*\n", ""));
    }

    private static void write(CommandSpec command, Path folder) throws IOException {
        Files.writeString(folder.resolve(command.qualifiedName("-") + ".8"), page(command));
        for (CommandLine each : command.subcommands().values()) {
            write(each.getCommandSpec(), folder);
        }
    }

    private static String page(CommandSpec command) {
        String name = command.qualifiedName("-");
        StringBuilder page = new StringBuilder();
        page.append(".TH " + name.toUpperCase(Locale.ROOT) + " 8 \"\" \"starmesh " + Names.version() + "\"\n");
        page.append(".nh\n.ad l\n.SH NAME\n" + name + " \\- "
                + text(command.usageMessage().description()));
        page.append(".SH SYNOPSIS\n" + text(command.commandLine().getHelp().synopsis(0)));
        if (!command.subcommands().isEmpty()) {
            page.append(".SH COMMANDS\n");
        }
        for (CommandLine each : command.subcommands().values()) {
            CommandSpec inner = each.getCommandSpec();
            page.append(".TP\n.BR " + inner.qualifiedName("\\-") + " (8)\n");
            page.append(text(inner.usageMessage().description()));
        }
        page.append(".SH OPTIONS\n");
        command.positionalParameters().forEach(each -> page.append(entry(each.paramLabel(), each)));
        for (OptionSpec option : command.options()) {
            String value = option.arity().max() == 0 ? "" : " " + option.paramLabel();
            page.append(entry(String.join(", ", option.names()) + value, option));
        }
        if (command.usageMessage().footer().length > 0) {
            page.append(".SH NOTES\n" + text(command.usageMessage().footer()));
        }
        return page + (command.parent() == null ? REFERENCE : ".SH SEE ALSO\n.BR starmesh (8)\n");
    }

    private static String entry(String heading, ArgSpec argument) {
        return ".TP\n.B " + text(heading) + text(argument.description());
    }

    /** Joins the lines into one, and escapes what roff would interpret. */
    private static String text(String... lines) {
        String line = String.join(" ", lines).strip().replaceAll("\\s+", " ");
        return (line.startsWith(".") ? "\\&" : "")
                + line.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq") + "\n";
    }
}
