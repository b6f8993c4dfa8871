package org.starmesh.plan.command;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.starmesh.map.NodeDirectory;
import org.starmesh.plan.NewLink;
import org.starmesh.plan.WeakPoint;
import org.starmesh.text.JsonWriter;

/** A plan as JSON, in which every node is given by its id. Members may be added, but never removed or renamed. */
final class PlanJson {
    private static final int VERSION = 1;

    private final JsonWriter json;
    private final NodeDirectory nodes;

    private PlanJson(JsonWriter json, NodeDirectory nodes) {
        this.json = json;
        this.nodes = nodes;
    }

    static void write(MeshPlan plan, OutputStream out) throws IOException {
        JsonWriter.write(out, json -> new PlanJson(json, plan.map().nodes()).members(plan));
    }

    private void members(MeshPlan plan) throws IOException {
        json.number("version", VERSION);
        json.number("nodes", plan.graph().nodes());
        json.number("links", plan.graph().links());
        json.texts(
                "gateways",
                plan.graph().gateways().stream().map(nodes.ids()::get).toList());
        json.objects("islands", plan.weak().islands(), island -> {
            json.texts("nodes", idsOf(island.nodes()));
            json.flag("has_gateway", island.hasGateway());
        });
        json.objects("weak_nodes", plan.weak().nodes(), point -> {
            json.text("node", nodes.ids().get(point.ends().get(0)));
            harm(point);
        });
        json.objects("weak_links", plan.weak().links(), point -> {
            ends(point.ends().get(0), point.ends().get(1));
            harm(point);
        });
        json.objects(
                "suggested_links",
                Stream.concat(plan.islandLinks().stream(), plan.backupLinks().stream())
                        .toList(),
                this::suggestion);
        json.object("names", nodes, _nodes -> names());
    }

    private void harm(WeakPoint point) throws IOException {
        json.flag("loses_gateway", point.losesGateway());
        json.texts("cut_off", idsOf(point.cutOff()));
        json.texts("split_off", idsOf(point.splitOff()));
    }

    private void suggestion(NewLink link) throws IOException {
        ends(link.a(), link.b());
        json.number(
                "distance_m",
                link.metres().isPresent() ? Math.round(link.metres().getAsDouble()) : null);
        json.number("connects", link.connects());
        json.number("fewer_cut_off", link.fewerCutOff());
        json.number("fewer_apart", link.fewerApart());
    }

    private void ends(int a, int b) throws IOException {
        json.text("source", nodes.ids().get(a));
        json.text("target", nodes.ids().get(b));
    }

    private void names() throws IOException {
        for (int node = 0; node < nodes.ids().size(); node++) {
            Optional<String> name = nodes.nameOf(node);
            if (name.isPresent()) {
                json.text(nodes.ids().get(node), name.get());
            }
        }
    }

    private List<String> idsOf(BitSet chosen) {
        List<String> ids = new ArrayList<>(chosen.cardinality());
        for (int node = chosen.nextSetBit(0); node >= 0; node = chosen.nextSetBit(node + 1)) {
            ids.add(nodes.ids().get(node));
        }
        return ids;
    }
}
