package org.starmesh.map.format;

import static org.starmesh.text.Names.quoted;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.starmesh.map.MeshMap;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Decimals;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.Values;

/** Reads NetJSON NetworkGraphs. Several in one file, such as the views of several nodes, make one map. */
final class NetJsonFile {
    private static final Set<String> DEFAULT_ROUTES = Set.of("0.0.0.0/0", "::/0");
    private static final Set<String> DEAD_STATES = Set.of("down", "blocked", "one_way");

    private final MapBuilder map;
    private final int document;
    private final NetJsonCosts costs;
    private final Set<String> ids = new HashSet<>();
    /** The ids that are not routers: olsrd2 lists announced networks as nodes. */
    private final Set<String> networks = new HashSet<>();

    private final Set<String> defaultNetworks = new HashSet<>();

    private NetJsonFile(MapBuilder map, int document, NetJsonCosts costs) {
        this.map = map;
        this.document = document;
        this.costs = costs;
    }

    static MeshMap read(List<JsonValue> documents, MapBuilder map) throws Failure {
        String whyNoFigures = "";
        for (int i = 0; i < documents.size(); i++) {
            JsonValue graph = graphIn(documents.get(i), map);
            NetJsonCosts costs = new NetJsonCosts(graph);
            new NetJsonFile(map, i, costs).graph(graph);
            whyNoFigures = costs.whyNotLoss().orElse(whyNoFigures);
        }
        MeshMap result = map.finish(whyNoFigures.isEmpty() ? "the file gives no figures" : whyNoFigures);
        if (documents.size() == 1) {
            warnOfGaps(documents.get(0), map);
        }
        return result;
    }

    private static void warnOfGaps(JsonValue graph, MapBuilder map) {
        JsonValue survey = graph.get("survey");
        int unanswered = survey.get("silent").inner().size()
                + survey.get("declined").inner().size();
        if (graph.get("protocol").text().equalsIgnoreCase("starmesh") && !survey.isPresent()) {
            map.warn("this is one node's view, which may lack links; export 'starmesh topology --whole --json'");
        } else if (unanswered > 1) {
            map.warn(Names.count(unanswered, "router") + " did not answer, so links between them may be missing");
        }
    }

    /** olsrd2 writes a collection, with the same routers once for each address family. */
    private static JsonValue graphIn(JsonValue document, MapBuilder map) throws Failure {
        boolean isCollection = document.get("type").text().equalsIgnoreCase("NetworkCollection");
        return (isCollection ? map.list(document.get("collection")) : List.of(document))
                .stream()
                        .filter(each -> each.get("type").text().equalsIgnoreCase("NetworkGraph"))
                        .max(Comparator.comparingInt(
                                each -> each.get("links").inner().size()))
                        .orElseThrow(() -> map.wrong(
                                document.get("type").line(),
                                "this is not a NetJSON NetworkGraph",
                                "its type must say so"));
    }

    private void graph(JsonValue graph) throws Failure {
        for (JsonValue node : map.list(graph.get("nodes"))) {
            node(node);
        }
        for (JsonValue link : map.list(graph.get("links"))) {
            String target = link.get("target").text();
            if (defaultNetworks.contains(target)) {
                map.gateways.add(end(link.get("source")));
            } else if (!networks.contains(link.get("source").text()) && !networks.contains(target)) {
                link(link, link.get("properties"));
            }
        }
        // A link on standby comes up when it is needed. Its far end is unlisted if the survey did not reach it.
        for (JsonValue link : graph.get("unused_links").inner()) {
            if (link.get("state").text().equalsIgnoreCase("standby")
                    && map.nodes.knows(link.get("target").text())) {
                link(link, link);
            }
        }
    }

    private void node(JsonValue node) throws Failure {
        String id = map.name(node.get("id"));
        String label = node.get("label").text();
        JsonValue properties = node.get("properties");
        if (Set.of("attached", "lan").contains(properties.get("type").text())) {
            networks.add(id);
            if (DEFAULT_ROUTES.stream().anyMatch(route -> id.endsWith(route) || label.endsWith(route))) {
                defaultNetworks.add(id);
            }
            return;
        } else if (!ids.add(Values.folded(id))) {
            throw map.wrong(node.get("id").line(), "the id " + quoted(id) + " is used twice", "give each node its own");
        }
        int number = map.at(node.line(), () -> map.nodes.add(id));
        map.nodes.setName(number, label.isBlank() ? properties.get("hostname").text() : label);
        node.get("local_addresses").inner().forEach(address -> map.nodes.addAddress(number, address.text()));
        map.place(number, (node.get("location").isPresent() ? node : properties).get("location"));
        if (Boolean.parseBoolean(properties.get("gateway").text())
                || properties.get("prefixes").inner().stream().anyMatch(each -> DEFAULT_ROUTES.contains(each.text()))) {
            map.gateways.add(number);
        }
    }

    private void link(JsonValue link, JsonValue figures) throws Failure {
        Sighting sighting = new Sighting(end(link.get("source")), end(link.get("target")));
        String state = Values.folded(figures.get("state").text());
        if (DEAD_STATES.contains(state)) {
            return;
        }
        sighting.document = document;
        sighting.isWired = Set.of("wired", "tunnel")
                .contains(Values.folded(figures.get("type").text()));
        sighting.forward = map.number(
                figures.get("delivery_forward", "nlq", "neighbor_link_quality", "neighborlinkquality"),
                Decimals::share);
        sighting.reverse =
                map.number(figures.get("delivery_reverse", "lq", "link_quality", "linkquality"), Decimals::share);
        if (state.equals("send_only")) {
            sighting.forward = OptionalDouble.of(sighting.forward.orElse(1));
            sighting.reverse = OptionalDouble.of(0);
        }
        sighting.bitsPerSecond = figure(figures.get("speed_bits_per_second"), "a speed", 1, 1e12);
        sighting.roundTripMillis = figure(figures.get("round_trip_ms"), "a round trip", 0, 3_600_000);
        if (Etx.isInfinite(link.get("cost_text").text())) {
            sighting.implied = OptionalDouble.of(0);
        } else if ((sighting.forward.isEmpty() || sighting.reverse.isEmpty())
                && costs.whyNotLoss().isEmpty()
                && !sighting.isWired
                && !state.equals("standby")) {
            if (!link.get("cost").isPresent()) {
                throw map.wrong(link.line(), "this link has no cost", "give its ETX; 1 is a perfect link");
            }
            sighting.implied = map.number(link.get("cost"), costs::delivery);
        }
        map.add(link.line(), sighting);
    }

    private OptionalDouble figure(JsonValue value, String what, double min, double max) throws Failure {
        return Decimals.isNumber(value.text())
                ? map.number(value, text -> Decimals.decimal(text, what, min, max))
                : OptionalDouble.empty();
    }

    private int end(JsonValue id) throws Failure {
        String name = map.name(id);
        Optional<Integer> node = map.at(id.line(), () -> map.nodes.find(name));
        return node.orElseThrow(() -> map.wrong(
                id.line(),
                "the " + id.name() + " " + quoted(name) + " is not the id of a node",
                "add it to the nodes"));
    }
}
