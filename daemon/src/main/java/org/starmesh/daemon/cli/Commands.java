package org.starmesh.daemon.cli;

import static org.starmesh.text.command.Grammar.command;
import static org.starmesh.text.command.Grammar.file;
import static org.starmesh.text.command.Grammar.flag;
import static org.starmesh.text.command.Grammar.list;
import static org.starmesh.text.command.Grammar.option;
import static org.starmesh.text.command.Grammar.word;
import static org.starmesh.text.command.Grammar.words;

import java.util.ServiceLoader;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.Setting;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.text.Names;
import org.starmesh.text.command.Subcommand;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The command line's grammar. */
public final class Commands {
    private Commands() {}

    /** The whole grammar, including the commands that other modules add. */
    public static CommandLine grammar() {
        CommandLine grammar = ownGrammar();
        CommandSpec root = grammar.getCommandSpec();
        ServiceLoader.load(Subcommand.class).forEach(added -> add(root, added.grammar()));
        // These two are listed only for the help. In a checkout, bin/starmesh passes them to the lab.
        add(root, command("demo", "Build a small mesh in namespaces, cut a link, watch the repair."));
        add(root, command("benchmark", "Compare with babeld on meshes in namespaces."));
        return grammar.setExpandAtFiles(false);
    }

    /**
     * Enough of the grammar to parse these arguments. Finding other modules' commands opens every jar, so it is
     * avoided.
     */
    static CommandLine grammarFor(String... arguments) {
        CommandLine own = ownGrammar();
        return arguments.length > 0 && own.getSubcommands().containsKey(arguments[0]) ? own : grammar();
    }

    private static CommandLine ownGrammar() {
        CommandSpec root = command("starmesh", "A routing daemon for Linux mesh nodes.");
        root.addOption(OptionSpec.builder("-V", "--version")
                .versionHelp(true)
                .description("Show the version.")
                .build());
        add(root, run());
        for (StatusReport report : StatusReport.values()) {
            CommandSpec command = client(Names.of(report), report.description()).addOption(json());
            if (report == StatusReport.ROUTES) {
                command.addPositional(word(
                        "TARGET", "0..1", "An address, a prefix, or a router's id or name, whose route to explain."));
            }
            if (report == StatusReport.TOPOLOGY) {
                command.addOption(dot()).addOption(flag("--whole", "Ask every router for its own links and health."));
            }
            add(root, command);
        }
        add(
                root,
                client("trace", "Show the path that packets take to a node and back, and its worst hop.")
                        .addPositional(word("TARGET", "1", "An address, or a router's id or name."))
                        .addOption(json()));
        add(
                root,
                client("monitor", "Print neighbor and route events as they happen.")
                        .addOption(json()));
        add(
                root,
                client("doctor", "Find what keeps this node from working, and say how to mend it.")
                        .addPositional(interfaces("An interface to check if no daemon runs."))
                        .addOption(json())
                        .addOption(flag("--mesh", "Ask every router, and list the problems of the whole mesh."))
                        .addOption(optionFor(DaemonSettings.KEY_FILE)));
        add(
                root,
                client("station", "Tell the daemon what a radio in a box of its own knows of a neighbor.")
                        .addPositional(words(
                                "IFACE NEIGHBOR KEY=VALUE",
                                "The neighbor's address, router id or name, and any of "
                                        + Names.join(", ", StationReport.KEYS) + ".")));
        add(root, client("reload", "Have the daemon read its configuration and keys again."));
        add(
                root,
                client("stop", "Stop the daemon, and wait until it has gone.")
                        .addOption(flag(
                                "--keep-routes",
                                "Leave routes and sysctls for the next run, so that forwarding goes on.")));
        add(
                root,
                command("check-config", "Report every mistake in a configuration file and its key file.")
                        .addPositional(file("0..1", "Default: " + ConfigSource.DEFAULT_FILE)));
        add(root, keygen());
        add(
                root,
                command("decode", "Print the control packets in a capture.")
                        .addPositional(file("1", "A pcap or pcapng file, or - for standard input."))
                        .addOption(optionFor(DaemonSettings.PORT)));
        return new CommandLine(root).setExpandAtFiles(false);
    }

    private static CommandSpec run() {
        CommandSpec run = command("run", "Route over the given interfaces until stopped. Flags override the file.")
                .addPositional(interfaces("A mesh interface, or a pattern like 'wlan*'. It is waited for if need be."))
                .addOption(config());
        for (Setting<?> setting : DaemonSettings.all()) {
            if (setting.flag().isPresent()) {
                run.addOption(optionFor(setting));
            }
        }
        return run;
    }

    private static CommandSpec keygen() {
        CommandSpec keygen = command("keygen", "Print a new key, for a key file.");
        keygen.usageMessage()
                .footer(
                        "To make a key file that only root and the packaged service can read:",
                        "  starmesh keygen |",
                        "    sudo install -m 640 -g starmesh /dev/stdin /etc/starmesh/keys");
        return keygen;
    }

    private static OptionSpec optionFor(Setting<?> setting) {
        Setting.Flag flag = setting.flag().orElseThrow();
        return switch (flag.arity()) {
            case NONE -> flag(flag.name(), setting.help());
            case ONE -> option(flag.name(), flag.label(), setting.help(), setting.defaultText());
            case REPEATED -> {
                String help = setting.help() + " May be repeated.";
                yield setting.isRequired()
                        ? list(flag.name(), flag.label(), help)
                        : list(flag.name(), flag.label(), help, "Default: " + setting.defaultText());
            }
        };
    }

    /** A command that talks to the daemon. It takes --config because the file may name the socket. */
    private static CommandSpec client(String name, String description) {
        return command(name, description)
                .addOption(optionFor(DaemonSettings.SOCKET))
                .addOption(config());
    }

    private static PositionalParamSpec interfaces(String description) {
        return words("IFACE", description);
    }

    private static OptionSpec json() {
        return flag("--json", "Print JSON, for programs.");
    }

    private static OptionSpec dot() {
        return OptionSpec.builder("--dot", "--graphviz")
                .description("Print Graphviz, as for 'dot -Tsvg'.")
                .build();
    }

    private static OptionSpec config() {
        return option("--config", "FILE", "The configuration.", ConfigSource.DEFAULT_FILE + ", if it exists");
    }

    private static void add(CommandSpec root, CommandSpec command) {
        root.addSubcommand(command.name(), command);
    }
}
