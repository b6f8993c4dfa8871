package org.starmesh.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;

/** A small network whose nodes are letters, as in a paper's figure. */
final class Figure {
    private static final long PATIENCE_MILLIS = 500;

    final Network network;

    /** The links are pairs of letters, such as "ab bc". */
    Figure(Mode mode, int size, String links) {
        network = new Network(size, 1).inMode(mode);
        network.startAll();
        link(links);
        network.runFor(Meshes.SETTLE_MILLIS);
    }

    Node node(char name) {
        return network.node(name - 'a');
    }

    /** Waits until both ends, and their neighbors, know of the new links. */
    void link(String links) {
        for (String link : links.split(" ", -1)) {
            network.link(link.charAt(0) - 'a', link.charAt(1) - 'a');
        }
        network.runFor(25_000);
    }

    /** Both ends notice within a second. */
    void fail(String link) {
        network.cut(link.charAt(0) - 'a', link.charAt(1) - 'a');
        for (int end = 0; end < 2; end++) {
            node(link.charAt(end))
                    .handle(new Event.StationAlarm(
                            new Peer(Node.RADIO, node(link.charAt(1 - end)).address())));
        }
        network.runFor(600);
    }

    /** Sends one packet. Returns the nodes that it visited, with a "!" if it did not arrive. */
    String send(char from, char to) {
        return send(from, node(to).address());
    }

    String send(char from, Address to) {
        List<Integer> arrivals = new ArrayList<>();
        Packet packet = network.data.send(node(from), to, arrivals::add);
        network.runFor(PATIENCE_MILLIS);
        return names(packet.trail.stream()) + (arrivals.isEmpty() ? "!" : "");
    }

    /** The nodes that count an update under any of the rules while the story runs. */
    String speakers(Runnable story, String... rules) {
        ToLongFunction<Node> count = node -> Arrays.stream(rules)
                .mapToLong(node.status().counters().updates()::get)
                .sum();
        List<Long> before = network.nodes().stream().map(count::applyAsLong).toList();
        story.run();
        return names(network.nodes().stream()
                .filter(node ->
                        count.applyAsLong(node) > before.get(network.nodes().indexOf(node))));
    }

    /** The path of a node's own route, or nothing. */
    String path(char from, char to) {
        return path(from, node(to).address());
    }

    String path(char from, Address to) {
        return node(from).router().routes().stream()
                .filter(route -> route.route().prefix().contains(to))
                .flatMap(route -> route.path().stream())
                .map(this::name)
                .collect(Collectors.joining());
    }

    /** The directed links that a node knows, such as "ab". */
    List<String> knownLinks(char at) {
        return node(at).router().topology().edges().stream()
                .map(edge -> name(edge.from()) + name(edge.to()))
                .toList();
    }

    private String names(Stream<Node> nodes) {
        return nodes.map(node -> name(node.id())).collect(Collectors.joining());
    }

    private String name(RouterId router) {
        return Character.toString('a' + router.bits() - node('a').id().bits());
    }
}
