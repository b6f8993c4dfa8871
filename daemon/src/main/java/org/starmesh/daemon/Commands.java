package org.starmesh.daemon;

import java.util.List;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.sim.Knob;
import org.starmesh.daemon.text.Names;
import org.starmesh.daemon.text.Values;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The command line's grammar. It is built by calls, since reading annotations slows every start. */
final class Commands {
    private Commands() {}

    static CommandLine grammar() {
        CommandSpec root = command("starmesh", "A routing daemon for Linux mesh nodes.");
        root.addOption(OptionSpec.builder("-V", "--version")
                .versionHelp(true)
                .description("Show the version.")
                .build());
        add(root, run());
        for (Report report : Report.values()) {
            CommandSpec command = client(Names.of(report), report.description()).addOption(json());
            add(root, report == Report.TOPOLOGY ? command.addOption(dot()) : command);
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
        add(root, sim());
        // bin/starmesh hands these two to the lab.
        add(root, command("demo", "Build a small mesh in namespaces, cut a link, watch the repair."));
        add(root, command("benchmark", "Compare with babeld on meshes in namespaces."));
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
                .addOption(option("--table", "NUMBER", "The kernel's routing table.", Config.Kernel.MAIN_TABLE))
                .addOption(option("--state-dir", "DIR", "Where to keep state.", Config.DEFAULT_STATE_DIRECTORY))
                .addOption(socket())
                .addOption(option(
                        "--metrics",
                        "HOST:PORT",
                        "Where to serve the map and /metrics, or off.",
                        "127.0.0.1:" + Config.DEFAULT_PORT));
    }

    private static CommandSpec sim() {
        CommandSpec sim = command(
                        "sim",
                        "Simulate a mesh with the daemon's own routers. Give --mode, --seed or a setting several values,"
                                + " with commas, to compare them. Flags override the file.")
                .addPositional(file(
                        "0..1",
                        "A TOML scenario, a NetJSON map, an ns-2 movement file, or a name from --list. Default: random"
                                + " waypoint, with 7 neighbors each."))
                .addOption(list(
                        "--mode",
                        "MODE",
                        "One of " + Names.join(", ", Values.modeNames()) + ", flood, or all.",
                        "Default: star"))
                .addOption(list("--seed", "N", "A seed, or a range like 1-10.", "Default: 1"));
        for (Knob knob : Knob.values()) {
            sim.addOption(list(knob.flag(), knob.label(), knob.description(), "Default: " + knob.byDefault()));
        }
        return sim.addOption(list(
                        "--fail",
                        "WHAT@SECONDS",
                        "Fail a node (3@60) or a link (3,7@60), for good or for a time (3@60-120). May be repeated."))
                .addOption(flag("--json", "Print a line of JSON for each run, instead of the tables."))
                .addOption(option("--report", "FILE.html", "Also write a page with plots.", "none"))
                .addOption(flag("--list", "List the papers' scenarios."))
                .addOption(option("--show", "NAME", "Print one of those as TOML, to start your own from.", "none"));
    }

    /** A command that talks to the daemon, whose socket the file may name. */
    private static CommandSpec client(String name, String description) {
        return command(name, description).addOption(socket()).addOption(config());
    }

    private static PositionalParamSpec interfaces(String description) {
        return words("IFACE", description);
    }

    private static PositionalParamSpec words(String label, String description) {
        return PositionalParamSpec.builder()
                .paramLabel(label)
                .arity("0..*")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(description)
                .build();
    }

    private static PositionalParamSpec file(String arity, String description) {
        return PositionalParamSpec.builder()
                .paramLabel("FILE")
                .index("0")
                .arity(arity)
                .required(arity.equals("1"))
                .type(String.class)
                .description(description)
                .build();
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

    private static OptionSpec flag(String name, String description) {
        return OptionSpec.builder(name).description(description).build();
    }

    private static OptionSpec repeatable(String name, String description) {
        return list(name, "PREFIX", description + " May be repeated.");
    }

    private static OptionSpec list(String name, String label, String... description) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .arity("1")
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(description)
                .build();
    }

    private static OptionSpec option(String name, String label, String description, Object byDefault) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .type(String.class)
                .description(description, "Default: " + byDefault)
                .build();
    }

    private static void add(CommandSpec root, CommandSpec command) {
        root.addSubcommand(command.name(), command);
    }

    private static CommandSpec command(String name, String description) {
        CommandSpec command = CommandSpec.create().name(name);
        command.usageMessage().description(description).sortOptions(false);
        return command.addOption(OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .description("Show this help.")
                .build());
    }
}
