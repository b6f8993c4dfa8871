package org.starmesh.lab.map;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.starmesh.text.JsonWriter;

/** What node 0 of an imagined mesh would report. A test sets it up, and hands it to {@link MockDaemon}. */
final class MockMesh {
    static final class Node {
        String name;
        double[] position;
        String answer = "answered";
        List<String> problems = List.of();
        List<String> prefixes = List.of();
    }

    /** One direction of a link. */
    static final class Link {
        final int from;
        final int to;
        int cost = 16;
        String type = "wireless";
        double delivery = 1;

        /** Any state but "up" makes it an unused link of the survey. */
        String state = "up";

        /** Whether node 0 knows of it without a survey. */
        boolean reported = true;

        Link(int from, int to) {
            this.from = from;
            this.to = to;
        }
    }

    long uptimeSeconds = 600;

    /** Paths of routes that differ from the source tree, by their last node. */
    final Map<Integer, List<Integer>> routes = new TreeMap<>();

    private final Map<Integer, Node> nodes = new TreeMap<>(Map.of(0, new Node()));
    private final List<Link> links = new ArrayList<>();

    static String id(int node) {
        return "10.1." + node / 250 + "." + (node % 250 + 1);
    }

    /** A line as {@link MapViewer#links} names it. */
    static String line(int a, int b) {
        return String.join(" ", Stream.of(id(a), id(b)).sorted().toList());
    }

    Node node(int number) {
        return nodes.computeIfAbsent(number, unused -> new Node());
    }

    Link link(int from, int to) {
        node(from);
        node(to);
        return find(from, to).orElseGet(() -> {
            links.add(new Link(from, to));
            return links.get(links.size() - 1);
        });
    }

    /** Links each node with the next, both ways. */
    MockMesh chain(int... path) {
        for (int step = 1; step < path.length; step++) {
            link(path[step - 1], path[step]);
            link(path[step], path[step - 1]);
        }
        return this;
    }

    void withdraw(int from, int to) {
        links.remove(find(from, to).orElseThrow());
    }

    String mapJson() {
        Map<Integer, List<Integer>> tree = tree();
        List<Link> known = links.stream()
                .filter(link -> isKnown(link) && tree.containsKey(link.from))
                .toList();
        List<List<Integer>> paths = tree.keySet().stream()
                .skip(1)
                .map(end -> routes.getOrDefault(end, tree.get(end)))
                .toList();
        return JsonWriter.line(json -> {
            json.object("status", paths.size(), count -> status(json, count));
            json.objects(
                    "neighbors", links.stream().filter(link -> link.from == 0).toList(), link -> neighbor(json, link));
            json.objects("routes", paths, path -> route(json, path));
            json.object("topology", known, each -> graph(json, List.copyOf(tree.keySet()), each, false));
            json.object("omitted", 0, none -> {
                for (String kind : List.of("routers", "links", "prefixes")) {
                    json.number(kind, none);
                }
            });
        });
    }

    String surveyJson(long ageMillis) {
        List<Link> told = links.stream()
                .filter(link -> hasAnswered(link.from) || (!hasAnswered(link.to) && link.from < link.to))
                .toList();
        return JsonWriter.line(json -> {
            json.object("survey", ageMillis, age -> json.number("age_ms", age));
            graph(
                    json,
                    List.copyOf(nodes.keySet()),
                    told.stream().filter(MockMesh::isUp).toList(),
                    true);
            json.objects(
                    "unused_links", told.stream().filter(link -> !isUp(link)).toList(), link -> {
                        ends(json, link);
                        json.text("state", link.state);
                    });
        });
    }

    private Optional<Link> find(int from, int to) {
        return links.stream().filter(link -> link.from == from && link.to == to).findFirst();
    }

    private double deliveryBack(Link link) {
        return find(link.to, link.from).map(back -> back.delivery).orElse(1.0);
    }

    private boolean hasAnswered(int node) {
        return node(node).answer.equals("answered");
    }

    private static boolean isUp(Link link) {
        return link.state.equals("up");
    }

    private static boolean isKnown(Link link) {
        return link.reported && isUp(link);
    }

    /** The path of the fewest hops to each node. */
    private Map<Integer, List<Integer>> tree() {
        Map<Integer, List<Integer>> paths = new TreeMap<>(Map.of(0, List.of(0)));
        List<Integer> queue = new ArrayList<>(List.of(0));
        for (int next = 0; next < queue.size(); next++) {
            int at = queue.get(next);
            for (Link link : links) {
                if (link.from == at && isKnown(link) && !paths.containsKey(link.to)) {
                    paths.put(
                            link.to,
                            Stream.concat(paths.get(at).stream(), Stream.of(link.to))
                                    .toList());
                    queue.add(link.to);
                }
            }
        }
        return paths;
    }

    private void status(JsonWriter json, int routeCount) throws IOException {
        json.text("mode", "star");
        json.text("state", "running");
        json.text("router_id", id(0));
        json.text("name", node(0).name);
        json.number("uptime_seconds", uptimeSeconds);
        json.number("routes", routeCount);
        json.object("counters", List.of("sent", "received"), directions -> {
            for (String direction : directions) {
                json.object(direction, "hello", type -> json.object(type, 0, bytes -> json.number("bytes", bytes)));
            }
        });
    }

    private void neighbor(JsonWriter json, Link link) throws IOException {
        json.text("router_id", id(link.to));
        json.text("name", node(link.to).name);
        peer(json, link.to);
        json.text("type", link.type);
        json.text("state", link.state);
        json.number("cost", isUp(link) ? link.cost : null);
        json.number("delivery_out", link.delivery);
        json.number("delivery_in", deliveryBack(link));
        for (String unknown : List.of("signal_dbm", "tx_bits_per_second", "speed_source", "round_trip_ms")) {
            json.text(unknown, null);
        }
    }

    private static void peer(JsonWriter json, int node) throws IOException {
        json.text("address", id(node));
        json.text("interface", "mesh0");
    }

    private static void route(JsonWriter json, List<Integer> path) throws IOException {
        json.text("prefix", id(path.get(path.size() - 1)) + "/32");
        json.number("cost", 16 * (path.size() - 1));
        json.objects("next_hops", path.subList(1, 2), hop -> peer(json, hop));
        json.texts("path", path.stream().map(MockMesh::id).toList());
    }

    private void graph(JsonWriter json, List<Integer> routers, List<Link> edges, boolean surveyed) throws IOException {
        Map<Integer, List<Integer>> tree = tree();
        json.objects("nodes", routers, number -> {
            json.text("id", id(number));
            json.text("label", node(number).name);
            json.object("properties", number, each -> nodeProperties(json, each, surveyed));
        });
        json.objects("links", edges, link -> {
            ends(json, link);
            json.number("cost", link.cost);
            json.object("properties", tree.getOrDefault(link.to, List.of()), path -> {
                json.flag("in_source_tree", path.size() > 1 && path.get(path.size() - 2) == link.from);
                if (surveyed && !hasAnswered(link.from)) {
                    json.text("state", "presumed");
                } else if (surveyed) {
                    json.text("type", link.type);
                    json.number("delivery_forward", link.delivery);
                    json.number("delivery_reverse", deliveryBack(link));
                }
            });
        });
    }

    private void nodeProperties(JsonWriter json, int number, boolean surveyed) throws IOException {
        Node node = node(number);
        json.texts(
                "prefixes",
                Stream.concat(Stream.of(id(number) + "/32"), node.prefixes.stream())
                        .toList());
        if (node.position != null) {
            json.object("location", node.position, position -> {
                json.number("lat", position[0]);
                json.number("lng", position[1]);
            });
        }
        if (surveyed) {
            json.text("answer", node.answer);
            json.texts("problems", node.problems);
        }
    }

    private static void ends(JsonWriter json, Link link) throws IOException {
        json.text("source", id(link.from));
        json.text("target", id(link.to));
    }
}
