package org.starmesh.sim.command;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.starmesh.sim.Metric;
import org.starmesh.sim.Result;
import org.starmesh.sim.Routing;
import org.starmesh.text.Names;

/** The results of one case and mode, one for each seed. */
record Group(Experiment.Case of, Routing mode, List<Result> results) {
    static List<Group> all(Experiment experiment, List<Result> results) {
        List<Experiment.Run> runs = experiment.runs();
        int seeds = experiment.seeds().size();
        return IntStream.iterate(0, first -> first < runs.size(), first -> first + seeds)
                .mapToObj(first ->
                        new Group(runs.get(first).of(), runs.get(first).mode(), results.subList(first, first + seeds)))
                .toList();
    }

    Estimate estimate(ToDoubleFunction<Result> figure) {
        return Estimate.of(results.stream().mapToDouble(figure));
    }

    Estimate estimate(Metric metric) {
        return estimate(result -> result.get(metric));
    }

    /** The mode, and the values of what varies. */
    String label() {
        return mode + (of.settings().isEmpty() ? "" : ", " + Names.join(", ", of.settings()));
    }
}
