package org.starmesh.sim.command.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Names;

/** Chooses what the report shows, and against what. */
final class Plots {
    private record Titled(Statistic statistic, String title) {}

    private static final List<Titled> COMPARED = List.of(
            new Titled(Statistic.UPDATES, "Routing updates"),
            new Titled(Statistic.CONTROL_BYTES_PER_NODE_S, "Control bytes per node and second"),
            new Titled(Statistic.DELIVERED_PERCENT, "Delivered, % of all packets"),
            new Titled(Statistic.DELIVERED_WHEN_REACHABLE_PERCENT, "Delivered, % of the packets that had a path"),
            new Titled(Statistic.STRETCH, "Stretch: hops taken over the fewest possible"),
            new Titled(Statistic.DELAY_P99_MS, "Delay of the slowest 1%, ms"));

    private static final int MAX_MARKERS = 30;

    private Plots() {}

    /** Bar charts that compare the modes. The groups all belong to one case. */
    static String byMode(List<ResultGroup> groups) {
        Axis xAxis = Axis.of(groups.stream().map(group -> group.mode().label()).toList());
        return compared(
                xAxis,
                "",
                Plot.Kind.BARS,
                statistic -> IntStream.range(0, groups.size())
                        .mapToObj(i -> new Plot.Series(
                                groups.get(i).mode().label(),
                                i,
                                List.of(new Plot.Point(i, groups.get(i).estimate(statistic)))))
                        .toList());
    }

    /**
     * Line charts over the values of one parameter, in which alone the groups' cases differ. It is given by its index
     * among the varied ones.
     */
    static String byParameter(List<ResultGroup> groups, List<SimulatedMode> modes, int parameter) {
        List<Parameter.Value> values = groups.stream()
                .map(group -> group.inCase().varied().get(parameter))
                .distinct()
                .toList();
        List<String> texts = values.stream().map(Parameter.Value::text).toList();
        Map<String, Double> places = Axis.placesOf(texts);
        Axis xAxis = Axis.through(places);
        return compared(
                xAxis,
                values.get(0).parameter().withUnit(),
                Plot.Kind.POINTS,
                statistic -> modes.stream()
                        .map(mode -> new Plot.Series(
                                mode.label(),
                                modes.indexOf(mode),
                                groups.stream()
                                        .filter(group -> group.mode().equals(mode))
                                        .map(group -> new Plot.Point(
                                                Objects.requireNonNull(places.get(group.inCase()
                                                        .varied()
                                                        .get(parameter)
                                                        .text())),
                                                group.estimate(statistic)))
                                        .sorted(Comparator.comparingDouble(Plot.Point::x))
                                        .toList()))
                        .toList());
    }

    private static String compared(
            Axis xAxis, String label, Plot.Kind kind, Function<Statistic, List<Plot.Series>> seriesOf) {
        StringBuilder plots = new StringBuilder();
        for (Titled each : COMPARED) {
            List<Plot.Series> series = seriesOf.apply(each.statistic());
            Axis yAxis =
                    Names.of(each.statistic()).endsWith("percent") ? percentAxis(series, kind) : Plot.axisFor(series);
            plots.append(Plot.draw(each.title(), label, xAxis, yAxis, kind, series, List.of()));
        }
        return plots.toString();
    }

    /** A bar's length must be true to its value; a line need not start at zero. */
    private static Axis percentAxis(List<Plot.Series> series, Plot.Kind kind) {
        double min = Plot.values(series).mapToDouble(Estimate::mean).min().orElse(0);
        return Axis.linear(kind == Plot.Kind.BARS ? 0 : Math.max(0, min - 2), 100);
    }

    /** A marker at the start of each failure, or none if there are so many that they would cover the plot. */
    static List<Axis.Mark> failureMarkers(Scenario scenario) {
        return scenario.outages().size() > MAX_MARKERS
                ? List.of()
                : scenario.outages().stream()
                        .map(outage -> new Axis.Mark(outage.fromMillis() / 1000.0, Summary.describe(outage, scenario)))
                        .toList();
    }

    /** Curves over the time of the run, and of the delays. The groups all belong to one case. */
    static String overTime(List<ResultGroup> groups) {
        Scenario scenario = groups.get(0).inCase().scenario();
        Axis xAxis = Axis.upTo(scenario.millis() / 1000.0);
        List<Axis.Mark> failures = failureMarkers(scenario);
        List<RunResult.Period> periods = groups.get(0).results().get(0).periods();
        IntToDoubleFunction end = i -> i < 0 ? 0 : periods.get(i).endMillis() / 1000.0;
        List<Plot.Series> updates = curves(
                groups,
                periods.size(),
                end,
                (result, i) -> result.periods().stream()
                        .limit(i + 1L)
                        .mapToDouble(RunResult.Period::updates)
                        .sum());
        List<Plot.Series> bytes = curves(
                groups,
                periods.size(),
                end,
                (result, i) -> result.periods().get(i).controlBytes()
                        / (end.applyAsDouble(i) - end.applyAsDouble(i - 1))
                        / scenario.nodes());
        List<Plot.Series> delivered = curves(
                groups,
                periods.size(),
                end,
                (result, i) -> 100.0
                        * result.periods().get(i).delivered()
                        / result.periods().get(i).sent());
        Plot.Kind curve = Plot.Kind.CURVE;
        return Plot.draw("Routing updates so far", "seconds", xAxis, Plot.axisFor(updates), curve, updates, failures)
                + Plot.draw(
                        "Control bytes per node and second",
                        "seconds",
                        xAxis,
                        Plot.axisFor(bytes),
                        curve,
                        bytes,
                        failures)
                + Plot.draw(
                        "Delivered, % of all packets",
                        "seconds", xAxis, percentAxis(delivered, curve), curve, delivered, failures)
                + delays(groups);
    }

    /** Leaves out the 100th percentile, which is a single packet and would dictate the scale. */
    private static String delays(List<ResultGroup> groups) {
        List<Plot.Series> delays = curves(
                groups,
                99,
                i -> i + 1,
                (result, i) -> result.delayPercentilesMs().isEmpty()
                        ? Double.NaN
                        : result.delayPercentilesMs().get(i));
        return Plot.draw(
                "Delay, ms",
                "percentile",
                Axis.linear(0, 100),
                Plot.axisFor(delays),
                Plot.Kind.CURVE,
                delays,
                List.of());
    }

    /** Means over the seeds, without intervals. */
    private static List<Plot.Series> curves(
            List<ResultGroup> groups, int points, IntToDoubleFunction x, ToDoubleBiFunction<RunResult, Integer> y) {
        List<Plot.Series> all = new ArrayList<>();
        for (ResultGroup group : groups) {
            all.add(new Plot.Series(
                    group.mode().label(),
                    all.size(),
                    IntStream.range(0, points)
                            .mapToObj(i -> new Plot.Point(
                                    x.applyAsDouble(i),
                                    new Estimate(
                                            group.estimate(result -> y.applyAsDouble(result, i))
                                                    .mean(),
                                            Double.NaN)))
                            .toList()));
        }
        return all;
    }
}
