package org.starmesh.plan.command;

import static org.starmesh.text.Names.count;

import java.io.PrintStream;
import java.util.BitSet;
import java.util.List;
import org.starmesh.map.LabelList;
import org.starmesh.plan.Island;
import org.starmesh.plan.NewLink;
import org.starmesh.plan.WeakPoint;
import org.starmesh.text.command.Output;
import org.starmesh.text.input.Decimals;

/** A plan in words. */
final class PlanText {
    private final MeshPlan plan;
    private final PrintStream out;
    private final List<String> labels;
    private boolean isRead = true;

    private PlanText(MeshPlan plan, PrintStream out) {
        this.plan = plan;
        this.out = out;
        labels = plan.map().nodes().labels();
    }

    static void write(MeshPlan plan, PrintStream out) {
        PlanText text = new PlanText(plan, out);
        text.outline();
        text.islands();
        text.weakPoints("nodes", plan.weak().nodes());
        text.weakPoints("links", plan.weak().links());
        text.suggestions();
    }

    private void outline() {
        int gateways = plan.graph().gateways().size();
        int unusable = plan.map().links().size() - plan.graph().links();
        line(count(plan.graph().nodes(), "node") + ", " + count(plan.graph().links(), "link") + ", "
                + (gateways == 0 ? "no gateway (name one with --gateway)" : count(gateways, "gateway")) + ".");
        if (unusable > 0) {
            line("Left out: " + count(unusable, "link") + " not working both ways.");
        }
    }

    private void islands() {
        List<Island> islands = plan.weak().islands();
        if (!islands.isEmpty()) {
            line("\nThe mesh is split already. Apart from its main part are:");
        }
        for (Island island : islands) {
            String gateway = island.hasGateway() ? " with a gateway" : " without a gateway";
            list(
                    count(island.nodes().cardinality(), "node")
                            + (plan.graph().gateways().isEmpty() ? "" : gateway),
                    island.nodes());
        }
    }

    private void weakPoints(String kind, List<WeakPoint> points) {
        line(points.isEmpty() ? "\nNo weak " + kind + "." : "\nWeak " + kind + ", worst first:");
        for (WeakPoint point : points) {
            if (!isRead) {
                return;
            }
            String subject =
                    String.join(" - ", point.ends().stream().map(labels::get).toList());
            BitSet cutOff = point.cutOff();
            BitSet splitOff = point.splitOff();
            if (!cutOff.isEmpty()) {
                list(
                        subject + " cuts " + count(cutOff.cardinality(), "node") + " off from "
                                + (point.losesGateway() ? "every gateway" : "the rest"),
                        cutOff);
            }
            if (!splitOff.isEmpty()) {
                list(
                        subject + (cutOff.isEmpty() ? "" : " also") + " splits off "
                                + count(splitOff.cardinality(), "node") + " with a gateway",
                        splitOff);
            }
        }
    }

    private void suggestions() {
        String within = plan.rangeMetres().isPresent()
                ? " within " + Decimals.plain(plan.rangeMetres().getAsDouble()) + " m"
                : "";
        if (!plan.islandLinks().isEmpty()) {
            line("\nNew links" + within + " to the nodes that are cut off already:");
            plan.islandLinks().forEach(link -> suggest(link, "connects " + count(link.connects(), "node")));
        }
        if (!plan.backupLinks().isEmpty()) {
            line("\nNew links" + within
                    + " round the weak points, best first. The gains are summed over all weak points:");
            for (NewLink link : plan.backupLinks()) {
                suggest(
                        link,
                        link.fewerCutOff() > 0
                                ? link.fewerCutOff() + " fewer cut off"
                                : link.fewerApart() + " fewer split off");
            }
        } else if (plan.suggestions() > 0
                && !(plan.weak().nodes().isEmpty() && plan.weak().links().isEmpty())) {
            line("\nNo new link" + within + " would lead round a weak point.");
        }
        if (within.isEmpty()
                && plan.backupLinks().stream().anyMatch(link -> link.metres().isPresent())) {
            line("--range METRES leaves out the links that are too long to build.");
        }
    }

    private void suggest(NewLink link, String gain) {
        String length =
                link.metres().isPresent() ? ", " + Math.round(link.metres().getAsDouble()) + " m" : "";
        line("  " + labels.get(link.a()) + " - " + labels.get(link.b()) + length + ": " + gain);
    }

    private void list(String lead, BitSet nodes) {
        line(LabelList.wrapped("  " + lead + ":", nodes, labels));
    }

    private void line(String text) {
        isRead = Output.print(out, text + "\n");
    }
}
