package org.starmesh.sim.command.report;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.command.input.NodeName;
import org.starmesh.sim.command.input.Numbers;
import org.starmesh.sim.command.input.Parameter;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.measure.Statistic;
import org.starmesh.sim.scenario.Flow;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.JsonWriter;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;

/** One run as a line of JSON. */
public final class RunJson {
    private static final int VERSION = 1;

    private RunJson() {}

    public static String line(Experiment experiment, Experiment.Run run, RunResult result) {
        Scenario scenario = run.inCase().scenario();
        List<String> names = scenario.layout().names();
        return JsonWriter.line(json -> {
            json.number("version", VERSION);
            json.text("scenario", experiment.name());
            json.text("mode", run.mode().label());
            json.number("seed", run.seed());
            json.number("nodes", scenario.nodes());
            json.number("seconds", seconds(scenario.millis()));
            json.object("varied", run.inCase().varied(), settings -> {
                for (Parameter.Value setting : settings) {
                    json.text(setting.parameter().key(), setting.text());
                }
            });
            for (Statistic statistic : Statistic.values()) {
                json.number(Names.of(statistic), rounded(result.get(statistic), statistic.decimals()));
            }
            json.texts("gateways", scenario.gateways().stream().map(names::get).toList());
            json.objects("failures", result.outageEffects(), each -> {
                Outage outage = each.outage();
                json.texts(
                        "nodes",
                        IntStream.concat(IntStream.of(outage.node()), outage.otherEnd().stream())
                                .mapToObj(names::get)
                                .toList());
                json.number("at_s", seconds(outage.fromMillis()));
                json.number("outage_s", rounded(each.outageSeconds(), 2));
                json.texts("cut_off", each.cutOff().stream().map(names::get).toList());
                json.texts("split_off", each.splitOff().stream().map(names::get).toList());
                json.objects("spells", each.spells(), spell -> {
                    json.text("kind", Names.of(spell.separation()));
                    json.number("from_s", seconds(spell.fromMillis()));
                    json.number(
                            "until_s", spell.untilMillis() == Outage.PERMANENT ? null : seconds(spell.untilMillis()));
                    json.texts("nodes", spell.nodes().stream().map(names::get).toList());
                });
            });
            json.objects("flows", result.pairs(), pair -> {
                json.text("from", names.get(pair.from()));
                json.text("to", pair.to() == Flow.ANY_GATEWAY ? NodeName.ANY_GATEWAY : names.get(pair.to()));
                json.number("sent", pair.sent());
                json.number("reachable", pair.reachable());
                json.number("delivered", pair.delivered());
            });
        });
    }

    private static BigDecimal seconds(long millis) {
        return new BigDecimal(Decimals.plain(millis / 1000.0));
    }

    private static @Nullable BigDecimal rounded(double value, int decimals) {
        return Double.isFinite(value) ? Numbers.rounded(value, decimals) : null;
    }
}
