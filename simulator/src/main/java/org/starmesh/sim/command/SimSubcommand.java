package org.starmesh.sim.command;

import static org.starmesh.text.command.Grammar.command;
import static org.starmesh.text.command.Grammar.file;
import static org.starmesh.text.command.Grammar.flag;
import static org.starmesh.text.command.Grammar.list;
import static org.starmesh.text.command.Grammar.option;

import java.io.PrintStream;
import java.util.List;
import java.util.Optional;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.command.ExitStatus;
import org.starmesh.text.command.Flags;
import org.starmesh.text.command.Output;
import org.starmesh.text.command.Subcommand;
import org.starmesh.text.command.Task;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@code starmesh sim}. */
public final class SimSubcommand implements Subcommand {
    @Override
    public String name() {
        return "sim";
    }

    @Override
    public CommandSpec grammar() {
        CommandSpec sim = command(
                        name(),
                        "Simulate a mesh with the daemon's own routers. Give --mode, --seed or a setting several values,"
                                + " with commas, to compare them. Flags override the file.")
                .addPositional(file(
                        "0..1",
                        "A TOML scenario, a map as for plan, an ns-2 movement file, - for standard input, or a name"
                                + " from --list. Default: random waypoint, with 7 neighbors each."))
                .addOption(list(
                        "--mode",
                        "MODE",
                        "One of " + Names.join(", ", SimulatedMode.all()) + ", or all.",
                        "Default: " + SimulatedMode.DEFAULT))
                .addOption(list("--seed", "N", "A seed, or a range like 1-10.", "Default: 1"));
        for (Parameter parameter : Parameter.values()) {
            sim.addOption(list(
                    parameter.flag(), parameter.label(), parameter.description(), "Default: " + parameter.byDefault()));
        }
        return sim.addOption(list(
                        "--fail",
                        "WHAT@SECONDS",
                        "Fail a node (3@60) or a link (3,7@60), for good or for a time (3@60-120). May be repeated."))
                .addOption(list("--gateway", "NODE", "A gateway, instead of those of the file. May be repeated."))
                .addOption(
                        option("--to", "NODE", "Where all flows go. any-gateway sends them out of the mesh.", "drawn"))
                .addOption(flag("--json", "Print a line of JSON for each run, instead of the tables."))
                .addOption(option("--report", "FILE.html", "Also write a page with plots.", "none"))
                .addOption(flag("--list", "List the papers' scenarios."))
                .addOption(option("--show", "NAME", "Print one of those as TOML, to start your own from.", "none"));
    }

    @Override
    public Task parse(ParseResult given, PrintStream out, Log log) throws Failure {
        for (String alone : List.of("--list", "--show")) {
            if (given.hasMatchedOption(alone) && given.matchedArgs().size() > 1) {
                throw new Failure(alone + " runs nothing, and takes no other argument", "give it alone");
            }
        }
        if (given.hasMatchedOption("--list")) {
            return () -> ExitStatus.of(Output.print(out, SimTask.list()));
        }
        Optional<String> shown = Flags.value(given, "--show", SimTask::show);
        if (shown.isPresent()) {
            return () -> ExitStatus.of(Output.print(out, shown.get()));
        }
        SimTask sim = SimTask.of(given, log);
        return () -> ExitStatus.of(sim.run(text -> Output.print(out, text), log));
    }
}
