package org.starmesh.sim.command.report;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.text.Names;

/** The results of one case and mode, one for each seed. */
public record ResultGroup(Experiment.Case inCase, SimulatedMode mode, List<RunResult> results) {
    public static List<ResultGroup> all(Experiment experiment, List<RunResult> results) {
        List<Experiment.Run> runs = experiment.runs();
        int seeds = experiment.seeds().size();
        return IntStream.iterate(0, first -> first < runs.size(), first -> first + seeds)
                .mapToObj(first -> new ResultGroup(
                        runs.get(first).inCase(), runs.get(first).mode(), results.subList(first, first + seeds)))
                .toList();
    }

    Estimate estimate(ToDoubleFunction<RunResult> statistic) {
        return Estimate.of(results.stream().mapToDouble(statistic));
    }

    Estimate estimate(Statistic statistic) {
        return estimate(result -> result.get(statistic));
    }

    /** The mode, and the values of what varies. */
    String label() {
        return mode + (inCase.varied().isEmpty() ? "" : ", " + Names.join(", ", inCase.varied()));
    }
}
