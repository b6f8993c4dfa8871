package org.starmesh.sim.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.command.input.ModesAndSeeds;
import org.starmesh.sim.command.input.NodeName;
import org.starmesh.sim.command.input.OutageDraft;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.sim.command.input.ScenarioDraft;
import org.starmesh.sim.command.input.ScenarioSources;
import org.starmesh.sim.command.report.HtmlReport;
import org.starmesh.sim.command.report.ResultGroup;
import org.starmesh.sim.command.report.RunJson;
import org.starmesh.sim.command.report.Summary;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.Table;
import org.starmesh.text.command.Flags;
import org.starmesh.text.input.Values;
import picocli.CommandLine.ParseResult;

/** One call of {@code starmesh sim}. {@link #of} checks all the input, and {@link #run} does the work. */
final class SimTask {
    private final Experiment experiment;
    private final boolean json;
    private final Optional<Path> report;

    private SimTask(Experiment experiment, boolean json, Optional<Path> report) {
        this.experiment = experiment;
        this.json = json;
        this.report = report;
    }

    /** The papers' scenarios, a line each. */
    static String list() throws Failure {
        List<List<String>> rows = new ArrayList<>();
        for (String name : ScenarioSources.SHIPPED) {
            rows.add(List.of(name, ScenarioSources.read(name).description));
        }
        return Table.text(List.of(), rows, row -> row);
    }

    /** One of the papers' scenarios, as its file. */
    static String show(String name) throws Failure {
        return ScenarioSources.shipped(name);
    }

    static SimTask of(ParseResult given, Log log) throws Failure {
        ScenarioDraft draft = given.hasMatchedPositional(0)
                ? ScenarioSources.read(given.matchedPositionalValue(0, ""))
                : new ScenarioDraft();
        List<SimulatedMode> modes = ModesAndSeeds.eachMode(listed(given, "--mode", ModesAndSeeds::modes));
        draft.modes = modes.isEmpty() ? draft.modes : modes;
        List<Long> seeds = ModesAndSeeds.eachSeed(listed(given, "--seed", ModesAndSeeds::seeds));
        draft.seeds = seeds.isEmpty() ? draft.seeds : seeds;
        for (Parameter parameter : Parameter.values()) {
            if (given.hasMatchedOption(parameter.flag())) {
                draft.set(parameter, listed(given, parameter.flag(), parameter::read), parameter.flag());
            }
        }
        if (given.hasMatchedOption(Parameter.DRIFT.flag())
                && draft.modes.stream().noneMatch(SimulatedMode::usesDrift)) {
            throw new Failure(
                    "--drift means nothing in mode " + draft.modes.get(0),
                    "leave it out, or use --mode " + Values.modesWithDrift());
        }
        List<NodeName> gateways = Flags.values(given, "--gateway", name -> new NodeName(name, "--gateway"));
        draft.gateways = gateways.isEmpty() ? draft.gateways : gateways;
        Flags.value(given, "--to", name -> new NodeName(name.strip(), "--to")).ifPresent(draft::sendTo);
        draft.outages.addAll(Flags.values(given, "--fail", OutageDraft::read));
        Optional<Path> report = Flags.value(given, "--report", HtmlReport::checked);
        Experiment experiment = Experiment.of(draft);
        draft.warnings.forEach(log::warn);
        return new SimTask(experiment, given.hasMatchedOption("--json"), report);
    }

    /** The option may be repeated, and each value may be a list with commas. */
    private static <T> List<T> listed(ParseResult given, String option, Values.Reader<T> reader) throws Failure {
        List<List<T>> lists = Flags.values(given, option, text -> {
            List<T> values = new ArrayList<>();
            for (String each : text.split(",", -1)) {
                values.add(reader.read(each.strip()));
            }
            return values;
        });
        return lists.stream().flatMap(List::stream).toList();
    }

    /**
     * Runs the experiment, and returns whether all its output was written. {@code print} returns false once nobody
     * reads the output.
     */
    boolean run(Predicate<String> print, Log log) throws Failure {
        List<Experiment.Run> runs = experiment.runs();
        List<RunResult> results = new ExperimentRunner(runs, log)
                .run((run, result) -> !json || print.test(RunJson.line(experiment, run, result)));
        if (results.size() < runs.size()) {
            return false;
        }
        Summary summary = new Summary(experiment, ResultGroup.all(experiment, results));
        boolean printed = print.test(json ? "" : summary.toText());
        if (report.isPresent()) {
            HtmlReport.write(report.get(), summary);
        }
        return printed;
    }
}
