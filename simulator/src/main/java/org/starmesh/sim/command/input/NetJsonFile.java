package org.starmesh.sim.command.input;

import static org.starmesh.text.Names.quoted;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.starmesh.core.Cost;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.text.Failure;
import org.starmesh.text.input.JsonValue;
import org.starmesh.text.input.TextFile;
import org.starmesh.text.input.Values;

/** Reads NetJSON NetworkGraphs as radio links. Several in one file, such as the views of several nodes, make one map. */
public final class NetJsonFile {
    private static final int MAX_BYTES = 32 << 20;
    /** olsrd keeps ETX in units of 1/1024, and gives a broken link the ETX 4,096. */
    private static final double OLSR_UNIT = 1024;

    private static final double BROKEN_ETX = 4096;

    /** In version 2 of starmesh's cost, ETX is multiplied by a slowdown: the square of ETX, but no more than this. */
    private static final double MAX_SLOWDOWN = 8;

    /** In version 3 the slowdown is 1, plus this much for each try beyond the first, up to the same limit. */
    private static final double SLOWDOWN_PER_EXTRA_TRY = 8;

    private final Path file;
    private final Consumer<String> warn;
    private final MapDraft map = new MapDraft();
    /** The delivery from a sender to a receiver, as the entries with that sender as their source give it. */
    private final Map<List<Integer>, Double> forward = new LinkedHashMap<>();

    /**
     * The same, as the entries with the receiver as their source give it. It is used only where the sender has no
     * entry.
     */
    private final Map<List<Integer>, Double> reverse = new HashMap<>();

    /**
     * What starmesh nodes say of their own links, by {@link RadioLink#key}. It takes precedence: other nodes know only
     * the cost, in which a slow link looks like a lossy one.
     */
    private final Map<Integer, RadioLink> detailed = new LinkedHashMap<>();

    private int starmeshViews;
    private double minCost;
    private String costVersion = "";

    private NetJsonFile(Path file, Consumer<String> warn) {
        this.file = file;
        this.warn = warn;
    }

    public static NodeLayout.Fixed layoutIn(Path file, Consumer<String> warn) throws Failure {
        return read(file, warn).toLayout();
    }

    static MapDraft read(Path file, Consumer<String> warn) throws Failure {
        return read(file, TextFile.read(file, "map", MAX_BYTES), warn);
    }

    static MapDraft read(Path file, String text, Consumer<String> warn) throws Failure {
        if (text.length() > MAX_BYTES) {
            throw new Failure(
                    file + " is larger than a map's limit of " + (MAX_BYTES >> 20) + " MB", "simulate a part of it");
        }
        int unreadable = text.indexOf(TextFile.UNREADABLE);
        if (unreadable >= 0) {
            warn.accept(file + ":" + text.substring(0, unreadable + 1).lines().count()
                    + ": this is not UTF-8, so its accents are lost; save the file as UTF-8");
        }
        NetJsonFile reader = new NetJsonFile(file, warn);
        for (JsonValue document : JsonValue.parseAll(file, text)) {
            reader.graph(reader.graphIn(document));
        }
        return reader.finish();
    }

    /** olsrd2 writes a collection, with the same routers once for each address family. */
    private JsonValue graphIn(JsonValue document) throws Failure {
        boolean isCollection = document.get("type").text().equalsIgnoreCase("NetworkCollection");
        return (isCollection ? list(document.get("collection")) : List.of(document))
                .stream()
                        .filter(each -> each.get("type").text().equalsIgnoreCase("NetworkGraph"))
                        .max(Comparator.comparingInt(
                                each -> each.get("links").inner().size()))
                        .orElseThrow(() -> wrong(
                                document.get("type"), "this is not a NetJSON NetworkGraph", "its type must say so"));
    }

    private void graph(JsonValue graph) throws Failure {
        Set<String> networks = nodes(list(graph.get("nodes")));
        List<JsonValue> links = list(graph.get("links"));
        OptionalDouble unit = costOfAPerfectLink(graph, links);
        for (JsonValue link : links) {
            if (!networks.contains(link.get("source").text())
                    && !networks.contains(link.get("target").text())) {
                link(link, unit);
            }
        }
    }

    /** Returns the ids that are not routers: olsrd2 lists announced networks as nodes. */
    private Set<String> nodes(List<JsonValue> nodes) throws Failure {
        Set<String> ids = new HashSet<>();
        Set<String> networks = new HashSet<>();
        List<Map.Entry<String, Integer>> aliases = new ArrayList<>();
        for (JsonValue node : nodes) {
            String id = name(node.get("id"));
            if (Set.of("attached", "lan")
                    .contains(node.get("properties").get("type").text())) {
                networks.add(id);
                continue;
            } else if (!ids.add(Values.folded(id))) {
                throw wrong(node.get("id"), "the id " + quoted(id) + " is used twice", "give each node its own");
            }
            int number = at(node, _text -> map.nodes.add(id));
            Stream.concat(node.get("local_addresses").inner().stream(), Stream.of(node.get("label")))
                    .filter(JsonValue::isPresent)
                    .forEach(alias -> aliases.add(Map.entry(alias.text(), number)));
        }
        aliases.forEach(alias -> map.nodes.alias(alias.getKey(), alias.getValue()));
        return networks;
    }

    /** Returns the cost of a link without loss, or empty if the graph's costs say nothing of loss. */
    private OptionalDouble costOfAPerfectLink(JsonValue graph, List<JsonValue> links) {
        String protocol = Values.folded(graph.get("protocol").text());
        String metric = Values.folded(graph.get("metric").text());
        // starmesh and OLSR give a wire a lower cost than a perfect radio link.
        minCost = protocol.equals("starmesh") || protocol.startsWith("olsr") ? 0.001 : 1;
        costVersion = protocol.equals("starmesh") ? graph.get("cost_version").text() : "";
        if (protocol.equals("starmesh")) {
            starmeshViews++;
            return OptionalDouble.of(Cost.RADIO_HOP.value());
        } else if (!metric.isEmpty() && !metric.startsWith("etx")) {
            warn.accept(file + ": the metric " + quoted(metric) + " is not ETX, so costs are not read as loss");
            return OptionalDouble.empty();
        }
        long large = links.stream()
                .map(link -> link.get("cost").text())
                .filter(cost -> Numbers.isNumber(cost) && Double.parseDouble(cost) >= OLSR_UNIT)
                .count();
        return OptionalDouble.of(protocol.startsWith("olsr") && 2 * large > links.size() ? OLSR_UNIT : 1);
    }

    private void link(JsonValue link, OptionalDouble unit) throws Failure {
        int source = node(link.get("source"));
        int target = node(link.get("target"));
        JsonValue properties = link.get("properties");
        JsonValue there = properties.get("delivery_forward", "nlq", "neighbor_link_quality", "neighborlinkquality");
        JsonValue back = properties.get("delivery_reverse", "lq", "link_quality", "linkquality");
        double byCost = there.isPresent() && back.isPresent() ? 1 : deliveryByCost(link, unit);
        // A router with two interfaces may list a link to itself, which is skipped, and two links to one neighbor, of
        // which the better counts.
        if (source != target) {
            forward.merge(List.of(source, target), there.isPresent() ? at(there, Numbers::share) : byCost, Math::max);
            reverse.merge(List.of(target, source), back.isPresent() ? at(back, Numbers::share) : byCost, Math::max);
            if (costVersion.equals("3") && there.isPresent() && back.isPresent()) {
                RadioLink own = RadioLink.between(source, target, at(there, Numbers::share), at(back, Numbers::share));
                detailed.merge(own.key(), own.withSpeedAndDelay(speedAndDelay(properties)), NetJsonFile::worseOf);
            }
        }
    }

    /**
     * Combines what the two ends say of one link. It takes the lower deliveries, since one end may not know of a loss
     * yet, and the lower of the speeds that are known.
     */
    private static RadioLink worseOf(RadioLink one, RadioLink other) {
        boolean isSlower = one.speedAndDelay().megabits().orElse(Double.MAX_VALUE)
                <= other.speedAndDelay().megabits().orElse(Double.MAX_VALUE);
        return new RadioLink(
                one.a(),
                one.b(),
                Math.min(one.forward(), other.forward()),
                Math.min(one.reverse(), other.reverse()),
                isSlower ? one.speedAndDelay() : other.speedAndDelay());
    }

    private RadioLink.SpeedAndDelay speedAndDelay(JsonValue properties) throws Failure {
        JsonValue speed = properties.get("speed_bits_per_second");
        JsonValue roundTrip = properties.get("round_trip_ms");
        return new RadioLink.SpeedAndDelay(
                Numbers.isNumber(speed.text())
                        ? OptionalDouble.of(at(speed, text -> Numbers.decimal(text, "a speed", 1e3, 1e12)) / 1e6)
                        : OptionalDouble.empty(),
                Numbers.isNumber(roundTrip.text())
                        ? (long) (at(roundTrip, text -> Numbers.decimal(text, "a round trip", 0, 20_000)) / 2)
                        : 0);
    }

    /**
     * Derives the delivery from ETX, which is 1 over the product of both directions' deliveries. They are taken to be
     * equal.
     */
    private double deliveryByCost(JsonValue link, OptionalDouble unit) throws Failure {
        if (Values.folded(link.get("cost_text").text()).startsWith("infinit")) {
            return 0;
        } else if (unit.isEmpty()) {
            return 1;
        } else if (!link.get("cost").isPresent()) {
            throw wrong(link, "this link has no cost", "give its ETX; 1 is a perfect link");
        }
        double hops =
                at(link.get("cost"), text -> Numbers.decimal(text, "an ETX cost", minCost, 1e12)) / unit.getAsDouble();
        double k = SLOWDOWN_PER_EXTRA_TRY;
        double etx = switch (costVersion) {
            case "2" -> Math.max(Math.cbrt(hops), hops / MAX_SLOWDOWN);
            case "3" -> Math.max((k - 1 + Math.sqrt((k - 1) * (k - 1) + 4 * k * hops)) / (2 * k), hops / MAX_SLOWDOWN);
            default -> hops;
        };
        return etx >= BROKEN_ETX ? 0 : 1 / Math.sqrt(Math.max(1, etx));
    }

    private MapDraft finish() throws Failure {
        for (List<Integer> ends : forward.keySet()) {
            List<Integer> back = List.of(ends.get(1), ends.get(0));
            map.set(
                    ends.get(0),
                    ends.get(1),
                    forward.getOrDefault(ends, 0.0),
                    forward.getOrDefault(back, reverse.getOrDefault(back, 0.0)));
        }
        for (RadioLink link : detailed.values()) {
            map.set(link);
        }
        if (map.nodes.ids().size() < 2) {
            throw new Failure(file + " has fewer than two nodes", "take the map from a node that has neighbors");
        } else if (starmeshViews == 1) {
            warn.accept(file + " is one node's view, which may lack links; append the views of others to the file");
        }
        return map;
    }

    private int node(JsonValue id) throws Failure {
        String name = name(id);
        return at(id, _text -> map.nodes.find(name))
                .orElseThrow(() -> wrong(
                        id,
                        "the " + id.name() + " " + quoted(name) + " is not the id of a node",
                        "add it to the nodes"));
    }

    private String name(JsonValue id) throws Failure {
        if (id.text().isBlank()) {
            throw wrong(id, "'" + id.name() + "' is missing or is not a name", "give it as text");
        }
        return id.text();
    }

    private List<JsonValue> list(JsonValue value) throws Failure {
        if (!value.isList()) {
            throw wrong(value, "'" + value.name() + "' is missing or is not a list", "give it in square brackets");
        }
        return value.inner();
    }

    private <T> T at(JsonValue value, Values.Reader<T> reader) throws Failure {
        try {
            return reader.read(value.text());
        } catch (Failure failure) {
            throw failure.about(file + ":" + value.line());
        }
    }

    private Failure wrong(JsonValue where, String cause, String remedy) {
        return new Failure(file + ":" + where.line() + ": " + cause, remedy);
    }
}
