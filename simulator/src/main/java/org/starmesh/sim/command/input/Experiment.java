package org.starmesh.sim.command.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.starmesh.sim.SimulatedMode;
import org.starmesh.sim.scenario.Scenario;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;

/** All the runs of one call: each case, in each mode, under each seed. */
public record Experiment(
        String name, String description, List<Case> cases, List<SimulatedMode> modes, List<Long> seeds) {
    public static final String MORE_MEMORY_ADVICE =
            "use fewer nodes, or give it more, as in STARMESH_JAVA_OPTIONS=-Xmx16g";

    private static final int MAX_EVENTS = 1_000_000;

    /**
     * One combination of the parameters' values.
     *
     * @param varied the value of each parameter that has several
     */
    public record Case(List<Parameter.Value> varied, Scenario scenario) {}

    public record Run(Case inCase, SimulatedMode mode, long seed) {}

    public static Experiment of(ScenarioDraft draft) throws Failure {
        double runs = (double) draft.modes.size() * draft.seeds.size();
        for (List<Parameter.Value> values : draft.parameters.values()) {
            runs *= values.size();
        }
        if (runs > ModesAndSeeds.MAX_RUNS) {
            throw new Failure("that is over " + ModesAndSeeds.MAX_RUNS + " runs", "give fewer modes, seeds or values");
        } else if (runs * (draft.outages.size() + draft.kindsOfTraffic.size()) > MAX_EVENTS) {
            throw new Failure(
                    "the runs have over " + MAX_EVENTS + " failures and kinds of traffic in all",
                    "give fewer of those, or fewer modes, seeds or values");
        }
        List<Case> cases = new ArrayList<>();
        addCases(draft, List.copyOf(draft.parameters.values()), List.of(), cases);
        return new Experiment(draft.name, draft.description, cases, draft.modes, draft.seeds);
    }

    private static void addCases(
            ScenarioDraft draft, List<List<Parameter.Value>> open, List<Parameter.Value> varied, List<Case> cases)
            throws Failure {
        if (open.isEmpty()) {
            cases.add(new Case(varied, draft.build()));
            return;
        }
        for (Parameter.Value setting : open.get(0)) {
            setting.change().accept(draft);
            List<Parameter.Value> settings = new ArrayList<>(varied);
            if (open.get(0).size() > 1) {
                settings.add(setting);
            }
            addCases(draft, open.subList(1, open.size()), settings, cases);
        }
    }

    /** The runs of one case and mode are next to one another, in the order of the seeds. */
    public List<Run> runs() {
        return cases.stream()
                .flatMap(each -> modes.stream().flatMap(mode -> seeds.stream().map(seed -> new Run(each, mode, seed))))
                .toList();
    }

    /** A summary such as "50 nodes, 900 s, 10 seeds". It leaves out what differs between the cases. */
    public String outline() {
        List<String> parts = new ArrayList<>();
        addIfSame(parts, scenario -> Names.count(scenario.nodes(), "node"));
        addIfSame(parts, scenario -> Decimals.plain(scenario.millis() / 1000.0) + " s");
        parts.add(
                seeds.size() == 1
                        ? "seed " + seeds.get(0)
                        : seeds.size() + " seeds (means, with 95% confidence intervals)");
        return String.join(", ", parts);
    }

    private void addIfSame(List<String> parts, Function<Scenario, String> part) {
        List<String> all =
                cases.stream().map(Case::scenario).map(part).distinct().toList();
        if (all.size() == 1) {
            parts.addAll(all);
        }
    }
}
