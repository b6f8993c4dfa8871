package org.starmesh.sim;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;

/** Compares the kernels' tables with the network as it really is. */
final class Audit {
    private record Hop(Node to, int cost) {}

    private record Reached(Node node, int distance) {}

    private final Network network;
    private final boolean shortest;
    private final Map<Node, Map<Peer, Hop>> hops = new LinkedHashMap<>();

    private Audit(Network network, boolean shortest) {
        this.network = network;
        this.shortest = shortest;
        for (Node node : network.nodes()) {
            if (node.isRunning()) {
                hops.put(node, workingLinks(node));
            }
        }
    }

    /** The first pair that is connected but not delivered, that loops, or that is not connected but has a route. */
    static Optional<String> fault(Network network) {
        return new Audit(network, false).firstFault();
    }

    /** Also a pair whose path is not the cheapest, by the costs that the routers have measured. */
    static Optional<String> faultOrDetour(Network network) {
        return new Audit(network, true).firstFault();
    }

    /** The first node whose route to the prefix leads to no announcer, or that must have such a route and has none. */
    static Optional<String> faultTowards(Network network, Prefix prefix, boolean everyoneRoutesIt) {
        Audit audit = new Audit(network, false);
        for (Node source : audit.hops.keySet()) {
            boolean announced =
                    audit.distancesFrom(source).keySet().stream().anyMatch(node -> node.delivers(prefix.address()));
            String fault = announced && (everyoneRoutesIt || source.table().containsKey(prefix))
                    ? audit.walk(source, prefix, 0)
                    : source.table().containsKey(prefix) ? "a route to the unreachable" : null;
            if (fault != null) {
                return Optional.of(source + " to " + prefix + ": " + fault);
            }
        }
        return Optional.empty();
    }

    /** The nodes that can be reached from the source, itself included. */
    static Set<Node> connectedTo(Node source, Network network) {
        return new Audit(network, false).distancesFrom(source).keySet();
    }

    private Optional<String> firstFault() {
        for (Node source : hops.keySet()) {
            Map<Node, Integer> best = distancesFrom(source);
            for (Node target : network.nodes()) {
                Integer distance = best.get(target);
                String fault = distance != null
                        ? walk(source, Prefix.host(target.address()), distance)
                        : source.table().containsKey(Prefix.host(target.address()))
                                ? "a route to the unreachable"
                                : null;
                if (fault != null) {
                    return Optional.of(source + " to " + target + ": " + fault);
                }
            }
        }
        return Optional.empty();
    }

    private @Nullable String walk(Node source, Prefix target, int best) {
        int cost = 0;
        int steps = 0;
        for (Node at = source; !at.delivers(target.address()); ) {
            Route route = at.table().get(target);
            Peer next = route == null ? null : route.nextHops().get(0).peer();
            Hop hop = next == null ? null : linksOf(at).get(next);
            if (hop == null) {
                return next == null ? "no route at " + at : "a dead link from " + at + " to " + next;
            }
            if (++steps > hops.size()) {
                return "a loop through " + at;
            }
            cost += hop.cost();
            at = hop.to();
        }
        return shortest && cost != best ? "a path of cost " + cost + " where " + best + " is possible" : null;
    }

    private Map<Node, Integer> distancesFrom(Node source) {
        Map<Node, Integer> distances = new HashMap<>();
        PriorityQueue<Reached> frontier = new PriorityQueue<>(Comparator.comparingInt(Reached::distance));
        frontier.add(new Reached(source, 0));
        while (!frontier.isEmpty()) {
            Reached next = frontier.remove();
            if (distances.putIfAbsent(next.node(), next.distance()) == null) {
                linksOf(next.node())
                        .values()
                        .forEach(hop -> frontier.add(new Reached(hop.to(), next.distance() + hop.cost())));
            }
        }
        return distances;
    }

    private Map<Peer, Hop> linksOf(Node node) {
        return hops.getOrDefault(node, Map.of());
    }

    /** A link that works both ways counts whether or not the router has noticed it. */
    private static Map<Peer, Hop> workingLinks(Node node) {
        Map<Peer, Cost> measured = new HashMap<>();
        node.status().neighbors().forEach(link -> link.cost().ifPresent(cost -> measured.put(link.peer(), cost)));
        Map<Peer, Hop> links = new HashMap<>();
        for (Nic nic : node.nics()) {
            for (Nic.Reach reach : nic.reaches.values()) {
                if (reach.channel != null && reach.to.reach(nic).channel != null && reach.to.node.isRunning()) {
                    Peer peer = new Peer(
                            nic.spec.name(), reach.isIpv4() ? reach.to.node.address() : reach.to.node.linkLocal());
                    Cost cost = nic.spec.tuning().fixedCost().orElse(measured.getOrDefault(peer, Cost.LINK_LIMIT));
                    links.put(peer, new Hop(reach.to.node, cost.value()));
                }
            }
        }
        return links;
    }
}
