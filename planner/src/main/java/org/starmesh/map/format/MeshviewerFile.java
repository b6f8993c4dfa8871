package org.starmesh.map.format;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.Values;

/** Reads Freifunk's meshviewer.json. Several in one file, such as the domains of one community, make one map. */
final class MeshviewerFile {
    /** Some maps write this instead of 0 for the silent end of a tunnel. */
    private static final double TUNNEL_PLACEHOLDER = 0.01;

    /** The type "other" is given to cables, and to radios that the firmware does not know as such. Loss tells which. */
    private static final double MIN_CABLE_QUALITY = 0.9;

    private final MapBuilder map;
    private int offlineNodes;
    private int looseLinks;

    private MeshviewerFile(MapBuilder map) {
        this.map = map;
    }

    static boolean recognizes(JsonValue document) {
        return document.get("nodes").inner().stream()
                .anyMatch(node -> node.get("node_id").isPresent());
    }

    static MeshMap read(List<JsonValue> documents, MapBuilder map) throws Failure {
        MeshviewerFile reader = new MeshviewerFile(map);
        for (JsonValue document : documents) {
            for (JsonValue node : map.list(document.get("nodes"))) {
                reader.node(node);
            }
        }
        for (JsonValue document : documents) {
            for (JsonValue link : map.list(document.get("links"))) {
                reader.link(link);
            }
        }
        if (reader.offlineNodes > 0) {
            map.warn("left out " + Names.count(reader.offlineNodes, "offline node"));
        }
        if (reader.looseLinks > 0) {
            map.warn("left out " + Names.count(reader.looseLinks, "link") + " to nodes that are offline or unlisted");
        }
        return map.finish("the file gives no TQ");
    }

    private void node(JsonValue node) throws Failure {
        String id = map.name(node.get("node_id"));
        if (node.get("is_online").text().equalsIgnoreCase("false")) {
            offlineNodes++;
            return;
        }
        int number = map.at(node.line(), () -> map.nodes.add(id));
        map.nodes.setName(number, node.get("hostname").text());
        map.nodes.addAddress(number, node.get("mac").text());
        node.get("addresses").inner().forEach(address -> map.nodes.addAddress(number, address.text()));
        map.place(number, node.get("location"));
        if (Boolean.parseBoolean(node.get("is_gateway").text())) {
            map.gateways.add(number);
        }
    }

    private void link(JsonValue link) throws Failure {
        Optional<Integer> source = end(link.get("source"));
        Optional<Integer> target = end(link.get("target"));
        if (source.isEmpty() || target.isEmpty()) {
            looseLinks++;
            return;
        }
        Sighting sighting = new Sighting(source.get(), target.get());
        sighting.sourceInterface = link.get("source_addr").text();
        sighting.targetInterface = link.get("target_addr").text();
        String type = Values.folded(link.get("type").text());
        OptionalDouble forward = map.number(link.get("source_tq"), Decimals::share);
        OptionalDouble reverse = map.number(link.get("target_tq"), Decimals::share);
        double placeholder = type.startsWith("vpn") ? TUNNEL_PLACEHOLDER : 0;
        sighting.forward = reported(forward, reverse, placeholder);
        sighting.reverse = reported(reverse, forward, placeholder);
        sighting.isWired = type.startsWith("vpn") || (type.equals("other") && sighting.quality() >= MIN_CABLE_QUALITY);
        map.add(link.line(), sighting);
    }

    /**
     * A TQ is measured by echoes, so one above 0 proves that both directions work. A placeholder beside it only means
     * that the other end did not report, as many servers do not.
     */
    private static OptionalDouble reported(OptionalDouble quality, OptionalDouble opposite, double placeholder) {
        return quality.orElse(0) <= placeholder && opposite.orElse(0) > placeholder ? OptionalDouble.empty() : quality;
    }

    private Optional<Integer> end(JsonValue id) throws Failure {
        return map.nodes.withId(map.name(id));
    }
}
