package org.starmesh.plan.command;

import static org.starmesh.text.command.Grammar.command;
import static org.starmesh.text.command.Grammar.file;
import static org.starmesh.text.command.Grammar.flag;
import static org.starmesh.text.command.Grammar.list;
import static org.starmesh.text.command.Grammar.option;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.starmesh.map.MeshMap;
import org.starmesh.map.format.MapFile;
import org.starmesh.plan.PlanGraph;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.command.ExitStatus;
import org.starmesh.text.command.Flags;
import org.starmesh.text.command.Subcommand;
import org.starmesh.text.command.Task;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.Values;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@code starmesh plan}. */
public final class PlanSubcommand implements Subcommand {
    private static final int DEFAULT_SUGGESTIONS = 5;
    private static final int MAX_SUGGESTIONS = 100;

    @Override
    public String name() {
        return "plan";
    }

    @Override
    public CommandSpec grammar() {
        return command(name(), "List the nodes and links whose loss would cut others off, and suggest new links.")
                .addPositional(file(
                        "1", "A map: NetJSON, meshviewer.json, olsrd's jsoninfo or batadv-vis. - is standard input."))
                .addOption(option(
                        "--range", "METRES", "Suggest only links this short, between nodes with a position.", "any"))
                .addOption(option("--suggest", "N", "The most links to suggest for each purpose.", DEFAULT_SUGGESTIONS))
                .addOption(list("--gateway", "NODE", "A gateway, instead of those of the map. May be repeated."))
                .addOption(flag("--json", "Print JSON."));
    }

    @Override
    public Task parse(ParseResult given, PrintStream out, Log log) throws Failure {
        Optional<Double> asked = Flags.value(given, "--range", Decimals::metres);
        int suggestions = Flags.value(
                        given, "--suggest", text -> Values.whole(text, "a number of links", 0, MAX_SUGGESTIONS))
                .orElse(DEFAULT_SUGGESTIONS);
        MeshMap map = read(given.matchedPositionalValue(0, ""), log);
        List<Integer> named = Flags.values(given, "--gateway", map.nodes()::numberOf);
        PlanGraph graph = PlanGraph.of(map, named.isEmpty() ? map.gateways() : Set.copyOf(named));
        OptionalDouble range = asked.isPresent() ? usableRange(asked.get(), map, log) : OptionalDouble.empty();
        return () -> {
            MeshPlan plan = MeshPlan.of(map, graph, range, suggestions);
            try {
                if (given.hasMatchedOption("--json")) {
                    PlanJson.write(plan, out);
                } else {
                    PlanText.write(plan, out);
                }
            } catch (IOException failure) {
                throw new Failure("write the plan", failure, "check where the output goes");
            }
            return ExitStatus.of(!out.checkError());
        };
    }

    private static MeshMap read(String name, Log log) throws Failure {
        try {
            if (!name.equals("-")) {
                return MapFile.read(Values.path(name), log::warn);
            }
            String text = TextFile.read(System.in, MapFile.STANDARD_INPUT, MapFile.MAX_BYTES);
            return MapFile.read(Path.of(MapFile.STANDARD_INPUT), text, log::warn);
        } catch (OutOfMemoryError tooLarge) {
            throw new Failure(
                    "there is too little memory to read this map",
                    "plan it on a larger machine, or allow more, as in STARMESH_JAVA_OPTIONS=-Xmx1g");
        }
    }

    private static OptionalDouble usableRange(double metres, MeshMap map, Log log) {
        int unplaced = map.nodes().ids().size() - map.positions().size();
        if (map.positions().size() < 2) {
            log.warn("--range is ignored, since fewer than two nodes have a position");
            return OptionalDouble.empty();
        } else if (unplaced > 0) {
            log.warn("--range: no link is suggested for " + Names.count(unplaced, "node") + " without a position");
        }
        return OptionalDouble.of(metres);
    }
}
