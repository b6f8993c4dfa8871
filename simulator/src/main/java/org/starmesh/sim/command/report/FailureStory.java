package org.starmesh.sim.command.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.starmesh.map.LabelList;
import org.starmesh.sim.command.input.Experiment;
import org.starmesh.sim.measure.RunResult;
import org.starmesh.sim.scenario.Outage;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;

/** Says in words whom each failure cut off, and from when to when. That is the same in every mode. */
final class FailureStory {
    private FailureStory() {}

    /** A paragraph for each failure or, where its effect differs between them, for each case and seed. */
    static List<String> paragraphs(Experiment experiment, List<ResultGroup> groups) {
        List<String> paragraphs = new ArrayList<>();
        Scenario first = experiment.cases().get(0).scenario();
        for (int failure = 0; failure < first.outages().size(); failure++) {
            Map<String, String> byRun = new LinkedHashMap<>();
            for (int i = 0; i < groups.size(); i += experiment.modes().size()) {
                ResultGroup group = groups.get(i);
                for (int seed = 0; seed < experiment.seeds().size(); seed++) {
                    List<Object> settings = new ArrayList<>(group.inCase().varied());
                    settings.add("seed " + experiment.seeds().get(seed));
                    byRun.put(
                            Names.join(", ", settings),
                            effect(
                                    group.results().get(seed).outageEffects().get(failure),
                                    group.inCase().scenario()));
                }
            }
            String lead = "The failure of " + Summary.describe(first.outages().get(failure), first);
            List<String> effects = byRun.values().stream().distinct().toList();
            if (effects.size() == 1) {
                paragraphs.add(lead + effects.get(0));
            } else {
                byRun.forEach((run, effect) -> paragraphs.add(lead + " (" + run + ")" + effect));
            }
        }
        if (!paragraphs.isEmpty()) {
            paragraphs.add("outage_s is the longest break in a flow that crossed the failure and still had a path.");
        }
        return paragraphs;
    }

    private static String effect(RunResult.OutageEffect effect, Scenario scenario) {
        if (effect.spells().isEmpty()) {
            return " cut off no other node that was still connected.";
        }
        StringBuilder text = new StringBuilder(":");
        for (RunResult.CutOff spell : effect.spells()) {
            String state = switch (spell.separation()) {
                case FROM_GATEWAYS -> "cut off from every gateway";
                case FROM_THE_REST -> "cut off from the rest of the mesh";
                case SPLIT_OFF -> "split off with a gateway";
            };
            String until = spell.untilMillis() == Outage.PERMANENT
                    ? "the end of the run at " + seconds(scenario.millis())
                    : seconds(spell.untilMillis());
            String lead = "  " + Names.count(spell.nodes().size(), "node")
                    + (spell.nodes().size() == 1 ? " was " : " were ") + state + " from " + seconds(spell.fromMillis())
                    + " to " + until + ":";
            BitSet nodes = new BitSet();
            spell.nodes().forEach(nodes::set);
            text.append('\n').append(LabelList.wrapped(lead, nodes, scenario.labels()));
        }
        return text.toString();
    }

    private static String seconds(long millis) {
        return Decimals.plain(millis / 1000.0) + " s";
    }
}
