package org.starmesh.sim.command.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.command.input.Numbers;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.Flow;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Log;
import org.starmesh.text.Names;
import org.starmesh.text.Table;
import org.starmesh.text.input.Decimals;

/** The tables of an experiment, for the terminal and the report alike. */
public record Summary(Experiment experiment, List<ResultGroup> groups) {
    private static final List<Statistic> MAIN = List.of(
            Statistic.LINK_CHANGES,
            Statistic.UPDATES,
            Statistic.CONTROL_PACKETS,
            Statistic.CONTROL_BYTES_PER_NODE_S,
            Statistic.DELIVERED_PERCENT,
            Statistic.STRETCH,
            Statistic.DELAY_P99_MS);
    private static final int WORST_PAIRS = 5;

    record Sheet(String title, List<String> heading, List<List<String>> rows) {}

    Sheet statistics() {
        return experiment.cases().size() == 1 ? byStatistic() : byCase();
    }

    private Sheet byStatistic() {
        return new Sheet(
                "Figures",
                row(Stream.of(""), groups.stream().map(ResultGroup::label)),
                Arrays.stream(Statistic.values())
                        .map(statistic -> row(
                                Stream.of(Names.of(statistic)), groups.stream().map(group -> cell(group, statistic))))
                        .toList());
    }

    private Sheet byCase() {
        Stream<String> parameters = groups.get(0).inCase().varied().stream()
                .map(setting -> setting.parameter().key());
        List<Statistic> shown = MAIN.stream()
                .filter(statistic -> groups.stream()
                        .anyMatch(
                                group -> !Double.isNaN(group.estimate(statistic).mean())))
                .toList();
        return new Sheet(
                "Figures",
                row(Stream.concat(parameters, Stream.of("mode")), shown.stream().map(Names::of)),
                groups.stream()
                        .map(group -> row(
                                Stream.concat(
                                        group.inCase().varied().stream().map(Parameter.Value::text),
                                        Stream.of(group.mode().label())),
                                shown.stream().map(statistic -> cell(group, statistic))))
                        .toList());
    }

    Sheet failures() {
        List<List<String>> rows = new ArrayList<>();
        for (ResultGroup group : groups) {
            Scenario scenario = group.inCase().scenario();
            IntStream.range(0, scenario.outages().size()).forEach(i -> {
                Outage outage = scenario.outages().get(i);
                Function<RunResult, RunResult.OutageEffect> own =
                        result -> result.outageEffects().get(i);
                List<Integer> cutOff = group.results().stream()
                        .map(own.andThen(effect -> effect.cutOff().size()))
                        .distinct()
                        .toList();
                rows.add(List.of(
                        describe(outage, scenario),
                        group.label(),
                        group.estimate(result -> own.apply(result).outageSeconds())
                                .format(2),
                        cutOff.size() == 1
                                ? Names.count(cutOff.get(0), "node")
                                : group.estimate(result ->
                                                own.apply(result).cutOff().size())
                                        .format(1)));
            });
        }
        return new Sheet("Failures", List.of("failure", "mode", "outage_s", "cut_off"), rows);
    }

    List<String> whoWasCutOff() {
        return FailureStory.paragraphs(experiment, groups);
    }

    /**
     * The flows that lost most. Each seed draws other flows, so this table has rows only for a single case and seed.
     */
    Sheet worstPairs() {
        List<List<String>> rows = new ArrayList<>();
        for (ResultGroup group :
                experiment.seeds().size() == 1 && experiment.cases().size() == 1 ? groups : List.<ResultGroup>of()) {
            List<String> names = group.inCase().scenario().labels();
            group.results().get(0).pairs().stream()
                    .filter(pair -> pair.delivered() < pair.sent())
                    .sorted(Comparator.comparingDouble(pair -> (double) pair.delivered() / pair.sent()))
                    .limit(groups.size() == 1 ? WORST_PAIRS : 1)
                    .forEach(pair -> rows.add(List.of(
                            names.get(pair.from()) + " to "
                                    + (pair.to() == Flow.ANY_GATEWAY ? "any gateway" : names.get(pair.to())),
                            group.label(),
                            Numbers.rounded(100.0 * pair.delivered() / pair.sent(), 1)
                                    .toString(),
                            Numbers.rounded(100.0 * pair.reachable() / pair.sent(), 1)
                                    .toString())));
        }
        return new Sheet("Worst flows", List.of("worst flow", "mode", "delivered_percent", "reachable_percent"), rows);
    }

    public static String describe(Outage outage, Scenario scenario) {
        List<String> names = scenario.labels();
        String subject = outage.otherEnd().isPresent()
                ? "link " + names.get(outage.node()) + " - "
                        + names.get(outage.otherEnd().getAsInt())
                : "node " + names.get(outage.node());
        String from = Decimals.plain(outage.fromMillis() / 1000.0);
        return outage.untilMillis() == Outage.PERMANENT
                ? subject + " at " + from + " s"
                : subject + " from " + from + " to " + Decimals.plain(outage.untilMillis() / 1000.0) + " s";
    }

    private static String cell(ResultGroup group, Statistic statistic) {
        return group.estimate(statistic).format(statistic.decimals());
    }

    private static List<String> row(Stream<String> first, Stream<String> rest) {
        return Stream.concat(first, rest).toList();
    }

    public String toText() {
        return Log.printable(experiment.name()) + ": " + experiment.outline() + "\n"
                + text(statistics())
                + text(failures())
                + whoWasCutOff().stream()
                        .map(paragraph -> "\n" + paragraph + "\n")
                        .collect(Collectors.joining())
                + text(worstPairs());
    }

    private static String text(Sheet sheet) {
        return sheet.rows().isEmpty() ? "" : "\n" + Table.text(sheet.heading(), sheet.rows(), row -> row);
    }
}
