package org.starmesh.daemon;

import java.util.List;
import org.starmesh.core.Settings;
import org.starmesh.core.modes.Mode;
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
        root.addSubcommand("run", run());
        for (Report report : Report.values()) {
            root.addSubcommand(Names.of(report), query(report));
        }
        // bin/starmesh hands these two to the lab.
        root.addSubcommand("demo", command("demo", "Build a small mesh in namespaces, cut a link, watch the repair."));
        root.addSubcommand("benchmark", command("benchmark", "Compare with babeld on meshes in namespaces."));
        return new CommandLine(root).setExpandAtFiles(false);
    }

    private static CommandSpec run() {
        return command("run", "Route over the given interfaces until stopped.")
                .addPositional(PositionalParamSpec.builder()
                        .paramLabel("IFACE")
                        .arity("0..*")
                        .type(List.class)
                        .auxiliaryTypes(String.class)
                        .description("A mesh interface. One that is not ready is waited for.")
                        .build())
                .addOption(option("--mode", "MODE", "One of " + Arguments.modeNames() + ".", Mode.STAR.label()))
                .addOption(option(
                        "--drift",
                        "FACTOR",
                        "How far a path's cost may move unreported in mode star: 1 is ORA, off is pure LORA.",
                        Settings.DEFAULT_DRIFT))
                .addOption(option("--state-dir", "DIR", "Where to keep state.", Config.DEFAULT_STATE_DIRECTORY))
                .addOption(socket())
                .addOption(option(
                        "--metrics",
                        "HOST:PORT",
                        "Where to serve /metrics, or off.",
                        "127.0.0.1:" + Config.DEFAULT_PORT));
    }

    private static CommandSpec query(Report report) {
        return command(Names.of(report), report.description())
                .addOption(OptionSpec.builder("--json")
                        .description("Print JSON, for programs.")
                        .build())
                .addOption(socket());
    }

    private static OptionSpec socket() {
        return option("--socket", "PATH", "The control socket.", Config.DEFAULT_SOCKET);
    }

    private static OptionSpec option(String name, String label, String description, Object byDefault) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .type(String.class)
                .description(description, "Default: " + byDefault)
                .build();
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
