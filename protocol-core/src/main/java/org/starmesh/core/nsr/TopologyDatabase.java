package org.starmesh.core.nsr;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.output.TopologyBuilder;
import org.starmesh.core.sorted.SortedList;

/** All that an NSR router knows: its links, the graph, who announces what, and the paths that follow. */
final class TopologyDatabase {
    private static final long AGEING_GAP_MILLIS = 1000;
    private static final int MAX_DETOURS = 8;

    /** The prefix that holds an address, and the path to its nearest announcer. */
    record PrefixPath(Prefix prefix, ShortestPaths.Path path) {}

    final RouterId self;
    final NeighborTable neighbors;
    final LinkGraph graph;
    final LocalRepair repair;
    final KnownAnnouncers announcers;

    private final Map<Prefix, Long> usedAt = new TreeMap<>();
    private final Map<List<RouterId>, ShortestPaths> detours = new HashMap<>();
    private PrefixSet own = PrefixSet.EMPTY;
    private Settings settings;
    private @Nullable ShortestPaths paths;

    private long agedAt;

    TopologyDatabase(Settings settings, Outbox outbox) {
        this.settings = settings;
        announcers = new KnownAnnouncers(settings, outbox);
        self = settings.id();
        neighbors = new NeighborTable(self, settings.epoch(), outbox);
        graph = new LinkGraph(self, outbox);
        repair = new LocalRepair(self, neighbors, graph);
    }

    void configure(Settings changed) {
        settings = changed;
        announcers.configure(changed);
        paths = null;
    }

    Settings settings() {
        return settings;
    }

    int maxHops() {
        return (int) settings.get(Constant.NSR_MAX_HOPS);
    }

    void announce(SortedList<Prefix> prefixes) {
        own = new PrefixSet(prefixes);
        announcers.announce(prefixes);
        neighbors.setAnnouncesId(own.contains(hostOf(self)));
    }

    boolean announces(Prefix prefix) {
        return own.contains(prefix);
    }

    /** The longest of this node's own prefixes that answers the target, or null. */
    @Nullable
    Prefix announced(SearchTarget target) {
        return own.longestMatch(target);
    }

    /** Returns whether a hello is needed, because a link has changed or a neighbor has restarted. */
    boolean setNeighbors(Map<RouterId, Adjacency> adjacencies, long now) {
        paths = null;
        adjacencies.forEach((router, neighbor) -> {
            Adjacency before = neighbors.get(router);
            if (before == null || before.session() != neighbor.session()) {
                graph.restarted(router);
            }
        });
        return neighbors.setNeighbors(adjacencies, now);
    }

    void learn(List<Nls> states, long now) {
        for (Nls state : states) {
            if (graph.learn(state, now)) {
                paths = null;
            }
            if (!state.cached() && state.announcesId()) {
                announcers.learn(hostOf(state.head()), state.head(), now);
            }
        }
    }

    /**
     * The state's head has just failed to forward, so each of its links that the state does not list is marked as
     * failed.
     */
    void learnFailure(Nls state, long now) {
        if (graph.failUnlisted(state, now)) {
            paths = null;
        }
    }

    /**
     * Forgets the longest match if none of its announcers can be reached but a shorter prefix can. A default route does
     * not count: packets would follow it for good, and nothing would search for the announcer again.
     */
    void forgetUnreachable(SearchTarget target) {
        Prefix longest = announcers.accepted.longestMatch(target);
        if (longest != null
                && pathTo(longest) == null
                && IntStream.range(Math.max(1, target.minLength()), longest.length())
                        .anyMatch(length -> pathTo(new Prefix(target.address().masked(length), length)) != null)) {
            announcers.accepted.entries().remove(longest);
        }
    }

    /**
     * The shortest paths that avoid the visited routers. They are cached, since every packet of a broken flow needs
     * them.
     */
    ShortestPaths pathsAfter(List<RouterId> visited) {
        if (paths == null || detours.size() > MAX_DETOURS) {
            detours.clear();
        }
        return detours.computeIfAbsent(
                visited,
                _visited -> new ShortestPaths(
                        self, neighbors.links(), graph, Set.copyOf(visited), maxHops() - visited.size()));
    }

    ShortestPaths paths() {
        if (paths == null) {
            detours.clear();
            paths = new ShortestPaths(self, neighbors.links(), graph, Set.of(), maxHops());
        }
        return paths;
    }

    /**
     * Null if no announcer of the longest known match can be reached. A shorter prefix would lead to the wrong node.
     */
    @Nullable
    PrefixPath pathTo(SearchTarget target) {
        Prefix prefix = announcers.accepted.longestMatch(target);
        return prefix == null ? null : pathTo(prefix);
    }

    @Nullable
    PrefixPath pathTo(Prefix prefix) {
        Map<RouterId, Long> known = announcers.accepted.get(prefix);
        ShortestPaths.Path nearest = null;
        for (RouterId announcer : known == null ? Set.<RouterId>of() : known.keySet()) {
            ShortestPaths.Path path = paths().to(announcer);
            nearest = path != null && (nearest == null || path.distance() < nearest.distance()) ? path : nearest;
        }
        return nearest == null ? null : new PrefixPath(prefix, nearest);
    }

    /** The path must have been computed since the last change of the neighbors. */
    Adjacency firstHop(ShortestPaths.Path path) {
        return Objects.requireNonNull(neighbors.get(path.steps().get(0).router()));
    }

    void used(Prefix prefix, long now) {
        usedAt.put(prefix, now);
    }

    boolean isInUse(Prefix prefix) {
        return usedAt.containsKey(prefix);
    }

    RouteStatus status(PrefixPath found) {
        return new RouteStatus(
                Route.via(found.prefix(), firstHop(found.path()).peer()),
                new Cost(found.path().distance()),
                found.path().routers());
    }

    /** Ordered by prefix. */
    List<PrefixPath> pathsInUse() {
        return usedAt.keySet().stream()
                .map(this::pathTo)
                .filter(Objects::nonNull)
                .toList();
    }

    /**
     * Expires links and announcers, except the neighbors' and those of routes in use. Hellos wake the router often
     * enough, so ageing needs no timer.
     */
    void age(long now) {
        if (now - agedAt < AGEING_GAP_MILLIS) {
            return;
        }
        agedAt = now;
        usedAt.values().removeIf(at -> now - at >= settings.get(Constant.DISCOVERY_ROUTE_LIFETIME));
        Set<List<RouterId>> inUse = new HashSet<>();
        for (PrefixPath found : pathsInUse()) {
            announcers.learn(found.prefix(), found.path().router(), now);
            List<RouterId> path = found.path().routers();
            IntStream.range(1, path.size()).forEach(i -> inUse.add(path.subList(i - 1, i + 1)));
        }
        if (graph.age((head, tail) -> neighbors.get(head) != null || inUse.contains(List.of(head, tail)), now)) {
            paths = null;
        }
        announcers.age(router -> neighbors.get(router) != null, now);
    }

    Topology toTopology() {
        TopologyBuilder topology = new TopologyBuilder();
        topology.addNode(self, own.sorted());
        neighbors.links().forEach(link -> addEdge(topology, self, link.tail(), link.cost()));
        for (RouterId head : graph.heads()) {
            graph.arcsOf(head).stream()
                    .filter(LinkGraph.Arc::works)
                    .forEach(arc -> addEdge(topology, head, arc.tail, arc.cost));
        }
        announcers.forEach((prefix, known) -> known.keySet().stream()
                .filter(topology::hasNode)
                .forEach(announcer -> topology.addNode(announcer, List.of(prefix))));
        return topology.build();
    }

    private void addEdge(TopologyBuilder topology, RouterId from, RouterId to, int cost) {
        ShortestPaths.Path path = paths().to(to);
        ShortestPaths.Path before = path == null ? null : path.before();
        topology.addEdge(
                from, to, new Cost(cost), before != null && before.router().equals(from));
    }

    private static Prefix hostOf(RouterId router) {
        return Prefix.host(Address.ipv4(router.bits()));
    }
}
