package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.DropReason;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.tree.LinkState;
import org.starmesh.core.tree.Report;
import org.starmesh.core.tree.ReportMessage;
import org.starmesh.core.tree.ReportPublisher;
import org.starmesh.core.tree.ReportSubscriber;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** STAR: keeps the neighbors' reports, recomputes when they change, and speaks when a rule says so. */
public final class Star implements Protocol<ReportMessage> {
    private static final long AGEING_GAP_MILLIS = 300_000;
    private static final long RESYNCHRONIZE_GAP_MILLIS = 1000;

    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final RandomGenerator random;
    private final double drift;
    private final TopologyGraph graph;
    private final OwnState own;
    private final FreshTree fresh;
    private final NextHops nextHops;
    private final PrefixRoutes routes;
    private final ReportPublisher publisher;
    private final Pacer pacer;
    private final Map<RouterId, Neighbor> neighbors = new TreeMap<>();
    private Promises promises;
    private boolean changed = true;
    private boolean shortOfRoom;
    private long agedAt;

    public Star(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.random = random;
        drift = settings.drift();
        nextHops = new NextHops(drift > 1);
        graph = new TopologyGraph(settings.id());
        own = new OwnState(graph, outbox, settings.epoch());
        fresh = new FreshTree(graph);
        routes = new PrefixRoutes(outbox);
        publisher = new ReportPublisher(settings.id());
        pacer = new Pacer(random);
        promises = new Promises(graph.viewOwn(publisher.current(), null), graph.capacity());
        for (Rule rule : Rule.values()) {
            outbox.tally().declareRule(rule.label());
        }
    }

    @Override
    public @Nullable ReportMessage decode(RouterId sender, int type, ByteReader value) throws MalformedException {
        return ReportMessage.read(sender, type, value);
    }

    @Override
    public void receive(Adjacency from, ReportMessage message, long now) {
        Neighbor neighbor = Objects.requireNonNull(neighbors.get(from.router()));
        if (message instanceof ReportMessage.Request request) {
            List<Message> answer = publisher.answer(request, from.roomBytes());
            answer.forEach(part -> outbox.unicast(from.peer(), part));
            if (answer.size() > 1) {
                outbox.tally().update(Rule.REQUEST.label());
            }
            return;
        }
        try {
            neighbor.subscriber.receive(message, now).ifPresent(report -> adopt(neighbor, report, now));
        } catch (MalformedException malformed) {
            outbox.tally().dropped(DropReason.MALFORMED);
        }
    }

    private void adopt(Neighbor neighbor, Report report, long now) {
        if (graph.hasRoomFor(report)) {
            TreeView view = graph.adopt(report, neighbor.view);
            neighbor.view = view;
            own.defend(view, now);
            changed = true;
        } else {
            shortOfRoom = true;
            neighbor.subscriber.refuse(now);
            outbox.tally().dropped(DropReason.LIMIT);
            outbox.warn(
                    "limit",
                    () -> "refused a report from " + neighbor.vertex.id + ": the limit is " + SourceTree.MOST_ROUTERS
                            + " routers",
                    now);
        }
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        changed = true;
        for (Iterator<Neighbor> each = neighbors.values().iterator(); each.hasNext(); ) {
            Neighbor neighbor = each.next();
            if (!adjacencies.containsKey(neighbor.vertex.id)) {
                each.remove();
                own.setCost(neighbor.vertex.id, LinkState.FAILED);
                if (neighbor.view != null) {
                    graph.release(neighbor.view);
                }
            }
        }
        adjacencies.forEach((id, adjacency) -> {
            own.setCost(id, adjacency.cost().value());
            Neighbor neighbor = neighbors.get(id);
            if (neighbor == null) {
                neighbors.put(id, new Neighbor(graph.vertex(id), adjacency, welcome(adjacency, now)));
                return;
            }
            if (neighbor.adjacency.session() != adjacency.session()) {
                neighbor.subscriber = welcome(adjacency, now);
            }
            neighbor.adjacency = adjacency;
        });
    }

    private ReportSubscriber welcome(Adjacency newcomer, long now) {
        List<Message> whole = publisher.whole(newcomer.roomBytes());
        whole.forEach(part -> outbox.unicast(newcomer.peer(), part));
        if (!whole.isEmpty()) {
            outbox.tally().update(Rule.NEW_NEIGHBOR.label());
        }
        return new ReportSubscriber(newcomer.router(), random, now);
    }

    @Override
    public void announce(List<Prefix> prefixes, long now) {
        own.announce(prefixes);
        changed = true;
    }

    /** LORA-4: data from a neighbor on the way to its destination means that one of us has missed an update. */
    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        Neighbor sender = Objects.requireNonNull(neighbors.get(from.router()));
        Vertex target = routes.routerFor(destination);
        if (target != null
                && now - sender.resynchronizedAt >= RESYNCHRONIZE_GAP_MILLIS
                && pathTo(target).contains(from.router())) {
            sender.resynchronizedAt = now;
            sender.subscriber.doubt(now);
            outbox.unicast(from.peer(), publisher.version());
            outbox.tally().update(Rule.LORA_4.label());
        }
    }

    @Override
    public void poll(long now) {
        if (now >= own.retryAt()) {
            own.retrying();
            views().forEach(view -> own.defend(view, now));
            changed = true;
        }
        while (changed || now >= pacer.dueAt()) {
            changed = false;
            recompute(now);
        }
        for (Neighbor neighbor : neighbors.values()) {
            if (now >= neighbor.subscriber.requestAt()) {
                outbox.unicast(
                        neighbor.adjacency.peer(), neighbor.subscriber.request(neighbor.adjacency.roomBytes(), now));
            }
        }
        // Hellos wake the router often enough, so ageing needs no timer.
        if (shortOfRoom || now - agedAt >= AGEING_GAP_MILLIS) {
            graph.age(allViews(), shortOfRoom, now);
            own.age(now);
            agedAt = now;
            shortOfRoom = false;
        }
    }

    private void recompute(long now) {
        graph.refresh(allViews());
        boolean treeChanged = fresh.compute(promises);
        nextHops.choose(neighbors, promises, fresh, graph.capacity());
        ReportingRules rules = new ReportingRules(promises, fresh, nextHops, views(), drift);
        Rule rule = rules.verdict();
        if (pacer.allows(rule, now) && rule != null) {
            publisher.publish(rules.report());
            promises = new Promises(graph.viewOwn(publisher.current(), promises.view), graph.capacity());
            neighborhood.broadcast(publisher::latest, now);
            outbox.tally().update(rule.label());
            // New promises make other neighbors feasible.
            changed = true;
            return;
        }
        if (rule == null && treeChanged) {
            outbox.tally().quietChange();
        }
        routes.update(graph, fresh, nextHops, promises);
    }

    private List<TreeView> views() {
        List<TreeView> views = new ArrayList<>(neighbors.size() + 1);
        for (Neighbor neighbor : neighbors.values()) {
            if (neighbor.view != null) {
                views.add(neighbor.view);
            }
        }
        return views;
    }

    /** The neighbors' and this router's own. */
    private List<TreeView> allViews() {
        List<TreeView> views = views();
        views.add(promises.view);
        return views;
    }

    /** This router, the next hop, and that neighbor's reported path. */
    private List<RouterId> pathTo(Vertex destination) {
        Neighbor next = nextHops.to(destination);
        List<RouterId> path = new ArrayList<>(List.of(graph.self.id));
        path.addAll(next.view == null ? List.of(next.vertex.id) : next.view.tree.pathTo(destination.id));
        if (!path.get(path.size() - 1).equals(destination.id)) {
            path.add(destination.id);
        }
        return path;
    }

    @Override
    public long nextWake() {
        long soonest = Math.min(pacer.dueAt(), own.retryAt());
        for (Neighbor neighbor : neighbors.values()) {
            soonest = Math.min(soonest, neighbor.subscriber.requestAt());
        }
        return soonest;
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        Vertex vertex = graph.find(router);
        boolean feasible = vertex != null
                && vertex != graph.self
                && fresh.reaches(vertex)
                && nextHops.feasibleCost(vertex) != Promises.NONE;
        return vertex != null && feasible ? nextHops.to(vertex).adjacency.peer() : null;
    }

    @Override
    public List<Message> helloFields() {
        return List.of(publisher.version());
    }

    @Override
    public void stop() {
        routes.clear();
        own.stop();
    }

    @Override
    public boolean seesOwnIdElsewhere(long now) {
        return own.isRacing(now);
    }

    @Override
    public int routeCount() {
        return routes.count();
    }

    @Override
    public List<RouteStatus> routes() {
        return routes.status((route, destination) -> {
            int feasible = nextHops.feasibleCost(destination);
            Cost cost = new Cost(feasible == Promises.NONE ? fresh.distanceTo(destination.index) : feasible);
            return new RouteStatus(route, cost, List.copyOf(pathTo(destination)));
        });
    }

    @Override
    public Topology topology() {
        return fresh.toTopology();
    }
}
