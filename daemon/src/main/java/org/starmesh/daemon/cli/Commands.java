package org.starmesh.daemon.cli;

import static org.starmesh.text.command.Grammar.command;
import static org.starmesh.text.command.Grammar.file;
import static org.starmesh.text.command.Grammar.flag;
import static org.starmesh.text.command.Grammar.list;
import static org.starmesh.text.command.Grammar.option;
import static org.starmesh.text.command.Grammar.words;

import java.util.ServiceLoader;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.text.Names;
import org.starmesh.text.command.Subcommand;
import org.starmesh.text.input.Values;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The command line's grammar. */
public final class Commands {
    private Commands() {}

    /** With the commands that other modules add. */
    public static CommandLine grammar() {
        CommandLine grammar = ownGrammar();
        CommandSpec root = grammar.getCommandSpec();
        ServiceLoader.load(Subcommand.class).forEach(added -> add(root, added.grammar()));
        // bin/starmesh hands these two to the lab.
        add(root, command("demo", "Build a small mesh in namespaces, cut a link, watch the repair."));
        add(root, command("benchmark", "Compare with babeld on meshes in namespaces."));
        return grammar.setExpandAtFiles(false);
    }

    /** Looking for added commands opens every jar, so the daemon's own commands do without it. */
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
            add(root, report == StatusReport.TOPOLOGY ? command.addOption(dot()) : command);
        }
        add(
                root,
                client("monitor", "Print neighbor and route events as they happen.")
                        .addOption(json()));
        add(
                root,
                client("doctor", "Find what keeps this node from working, and say how to mend it.")
                        .addPositional(interfaces("An interface to check if no daemon runs."))
                        .addOption(json())
                        .addOption(keyFile()));
        add(
                root,
                client("station", "Tell the daemon what a radio in a box of its own knows of a neighbor.")
                        .addPositional(words(
                                "IFACE NEIGHBOR KEY=VALUE",
                                "The neighbor's address or router id, and any of "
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
        add(root, command("keygen", "Print a new key, for a key file."));
        add(
                root,
                command("decode", "Print the control packets in a capture.")
                        .addPositional(file("1", "A pcap or pcapng file, or - for standard input."))
                        .addOption(port()));
        return new CommandLine(root).setExpandAtFiles(false);
    }

    private static CommandSpec run() {
        return command("run", "Route over the given interfaces until stopped. Flags override the file.")
                .addPositional(interfaces("A mesh interface, or a pattern like 'wlan*'. It is waited for if need be."))
                .addOption(config())
                .addOption(option(
                        "--mode", "MODE", "One of " + Names.join(", ", Values.modeNames()) + ".", Mode.STAR.label()))
                .addOption(option(
                        "--drift",
                        "FACTOR",
                        "How far a path's cost may move unreported in mode star: 1 is ORA, off is pure LORA.",
                        Settings.DEFAULT_DRIFT))
                .addOption(
                        repeatable(
                                "--mesh-prefix",
                                "In on-demand modes, discover routes to addresses in this prefix; by default, those around this node's own."))
                .addOption(repeatable("--announce", "Announce this prefix, IPv4 or IPv6."))
                .addOption(
                        repeatable(
                                "--redistribute",
                                "Announce the kernel's routes inside this prefix while they exist; 'PREFIX exact' for it alone."))
                .addOption(repeatable("--allow", "Accept only learned prefixes inside these."))
                .addOption(repeatable("--deny", "Refuse learned prefixes inside these."))
                .addOption(keyFile())
                .addOption(flag("--accept-unsigned", "Accept unsigned packets too, while a mesh gains or drops keys."))
                .addOption(option("--router-id", "ID", "Written like an IPv4 address.", "an address of this node"))
                .addOption(port())
                .addOption(option("--table", "NUMBER", "The kernel's routing table.", Config.KernelSettings.MAIN_TABLE))
                .addOption(option("--state-dir", "DIR", "Where to keep state.", Config.DEFAULT_STATE_DIRECTORY))
                .addOption(socket())
                .addOption(option(
                        "--metrics",
                        "HOST:PORT",
                        "Where to serve the map and /metrics, or off.",
                        "127.0.0.1:" + Config.DEFAULT_PORT));
    }

    /** A command that talks to the daemon, whose socket the file may name. */
    private static CommandSpec client(String name, String description) {
        return command(name, description).addOption(socket()).addOption(config());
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

    private static OptionSpec keyFile() {
        return option("--key-file", "FILE", "Sign and check packets with the keys in this file.", "none");
    }

    private static OptionSpec port() {
        return option("--port", "PORT", "The mesh's UDP port.", Config.DEFAULT_PORT);
    }

    private static OptionSpec socket() {
        return option("--socket", "PATH", "The control socket.", Config.DEFAULT_SOCKET);
    }

    private static OptionSpec repeatable(String name, String description) {
        return list(name, "PREFIX", description + " May be repeated.");
    }

    private static void add(CommandSpec root, CommandSpec command) {
        root.addSubcommand(command.name(), command);
    }
}
