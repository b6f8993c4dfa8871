package org.starmesh.core.star;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.detour.DetourPath;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.exchange.ReportPacer;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.tree.SourceTree;
import org.starmesh.core.tree.TreeFormat;
import org.starmesh.core.tree.TreeReport;
import org.starmesh.core.wire.Message;

/** STAR: recomputes the routes when a link or a neighbor's report changes, and reports when a rule applies. */
public final class Star implements Protocol {
    private static final long AGEING_GAP_MILLIS = 300_000;
    /**
     * A recomputation takes time in proportion to the mesh, so a storm of reports is batched for 1 ms for every so many
     * routers.
     */
    private static final int ROUTERS_PER_GATHERED_MILLI = 2;

    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final boolean alwaysOra;
    private final TopologyGraph graph;
    private final OwnLinkStates own;
    private final FreshTree fresh;
    private final NextHops nextHops = new NextHops();
    private final Announcers announcers = new Announcers();
    private final ChosenRoutes chosen;
    private final PrefixRoutes routes;
    private final ReportExchange<TreeReport> exchange;
    private final NeighborReports reports;
    private final ReportPacer pacer;
    private final List<TreeView> unread = new ArrayList<>();
    private ReportedDistances reportedDistances;
    private double drift;
    private boolean changed;
    private boolean hasNewReports;
    private long recomputedAt;
    private boolean resuming;
    private long agedAt;

    public Star(
            Settings settings, boolean alwaysOra, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.alwaysOra = alwaysOra;
        graph = new TopologyGraph(settings.id(), settings.capacity(), announcers::reread);
        own = new OwnLinkStates(graph, outbox, settings.epoch());
        fresh = new FreshTree(graph);
        chosen = new ChosenRoutes(outbox);
        routes = new PrefixRoutes(settings, announcers, chosen, outbox);
        exchange = new ReportExchange<>(settings.id(), new TreeFormat(graph), outbox, neighborhood);
        reports = new NeighborReports(graph, own, exchange, outbox);
        pacer = new ReportPacer(random);
        reportedDistances =
                new ReportedDistances(graph.viewOwn(exchange.publisher().current(), null), graph.capacity());
        for (TreeUpdateRule rule : TreeUpdateRule.values()) {
            outbox.tally().declareRule(rule.label());
        }
    }

    @Override
    public void configure(Settings settings) {
        drift = alwaysOra ? 1 : settings.drift();
        routes.configure(settings);
        changed = true;
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        TreeView before = Objects.requireNonNull(reports.neighbors().get(from.router())).view;
        TreeView view = message instanceof ReportMessage report ? reports.receive(from.router(), report, now) : null;
        if (view != null) {
            routes.neighborReported(before == null ? TreeReport.empty(from.router()) : before.report, view.report);
            unread.removeIf(older -> older.root == view.root);
            unread.add(view);
            hasNewReports = true;
        }
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        reports.neighborsChanged(adjacencies, now);
        routes.treesChanged();
        changed = true;
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        own.announce(prefixes);
        routes.announce(prefixes);
        changed = true;
    }

    /** An installed route, and the router that it leads to. */
    public record SelectedRoute(Prefix prefix, Peer nextHop, RouterId announcer) {}

    public @Nullable SelectedRoute routeTo(Address destination) {
        return toSelectedRoute(chosen.routeFor(destination, routes.own()));
    }

    public @Nullable SelectedRoute routeTo(Prefix prefix) {
        return toSelectedRoute(chosen.get(prefix));
    }

    private static @Nullable SelectedRoute toSelectedRoute(ChosenRoutes.@Nullable Chosen route) {
        return route == null ? null : new SelectedRoute(route.prefix(), route.peer(), route.announcer().owner.id);
    }

    /**
     * LORA-4: if data comes from a neighbor that lies on this router's path to the destination, one of the two has
     * missed an update.
     */
    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        ChosenRoutes.Chosen route = chosen.routeFor(destination, routes.own());
        if (route != null
                && followsTrees(route, from)
                && (followsFreshTree(route) ? fresh.pathTo(route.announcer()) : reportedPath(route))
                        .contains(from.router())) {
            exchange.resynchronize(from.router(), TreeUpdateRule.LORA_4.label(), now);
        }
    }

    /** Whether the packet should have followed the trees. A detour or a source-specific route may rightly run against them. */
    private boolean followsTrees(ChosenRoutes.Chosen route, Adjacency from) {
        StarNeighbor sender = reports.neighbors().get(from.router());
        return route.detour() == null
                && (sender == null
                        || sender.view == null
                        || !sender.view.report.declined().has(route.prefix()))
                && (route.prefix().address().isIpv4() || !chosen.hasSourceSpecific());
    }

    @Override
    public boolean isInformed() {
        return exchange.nextRequestAt() == Router.NEVER;
    }

    @Override
    public void poll(boolean mayAct, long now) {
        exchange.poll(now);
        if (!mayAct) {
            resuming = true;
            return;
        }
        if (now >= own.retryAt()) {
            own.clearRetry();
            unread.addAll(reports.views());
            changed = true;
        }
        unread.forEach(view -> own.defend(view, now));
        unread.clear();
        // Hellos wake the router often enough, so ageing needs no timer.
        if (graph.isShortOfRoom() || now - agedAt >= AGEING_GAP_MILLIS) {
            age(now);
        }
        if (resuming) {
            resume(now);
        }
        while (changed || now >= recomputeAt()) {
            changed = false;
            hasNewReports = false;
            recomputedAt = now;
            recompute(now);
        }
    }

    /**
     * Received reports are batched only while an urgent report of this router's is waiting anyway, so batching delays
     * none.
     */
    private long recomputeAt() {
        long gatheredAt = pacer.isUrgentPending() ? recomputedAt + routerCount() / ROUTERS_PER_GATHERED_MILLI : 0;
        return Math.min(pacer.dueAt(), hasNewReports && !resuming ? gatheredAt : Router.NEVER);
    }

    private void age(long now) {
        agedAt = now;
        // Ageing frees indexes, so recompute now: an erased vertex must leave the routes before another takes its
        // index.
        changed |= hasNewReports;
        graph.age(allViews(), now);
        own.age(now);
        if (graph.lacksAnnouncements()) {
            graph.relearnAnnouncements(reports.views());
            changed = true;
        }
    }

    /**
     * Sends the first report after a restart. Feasibility needs reported distances, so the routes are chosen as if the
     * tree that is about to be sent had been reported already.
     */
    private void resume(long now) {
        resuming = false;
        graph.refresh(allViews());
        fresh.compute(reportedDistances);
        rememberReported(new TreeReport(fresh.toSourceTree(), Set.of()));
        chooseRoutes(now);
        publish(rules().report(routes, List.of()), TreeUpdateRule.LORA_1, now);
    }

    private void recompute(long now) {
        checkLostGateways(graph.refresh(allViews()), now);
        boolean treeChanged = chooseRoutes(now);
        ReportingRules rules = rules();
        ReportingRules.Verdict verdict = rules.check(routes, announcers);
        TreeUpdateRule rule = verdict.rule();
        if (pacer.takeTurn(rule != null, rule != TreeUpdateRule.DRIFT, now) && rule != null) {
            publish(rules.report(routes, verdict.corrections()), rule, now);
        } else if (rule == null && treeChanged) {
            outbox.tally().quietChange();
        }
    }

    /** Returns whether the fresh tree has changed. */
    private boolean chooseRoutes(long now) {
        boolean treeChanged = fresh.compute(reportedDistances);
        nextHops.choose(reports.neighbors(), reportedDistances, fresh, drift > 1);
        if (treeChanged) {
            routes.treesChanged();
        }
        routes.update(fresh, nextHops, new Carriers(reports.neighbors(), reportedDistances), now);
        return treeChanged;
    }

    private ReportingRules rules() {
        return new ReportingRules(reportedDistances, fresh, nextHops, reports.views(), drift);
    }

    private void publish(TreeReport report, TreeUpdateRule rule, long now) {
        exchange.publish(report, now);
        rememberReported(report);
        outbox.tally().update(rule.label());
    }

    private void rememberReported(TreeReport report) {
        reportedDistances = new ReportedDistances(graph.viewOwn(report, reportedDistances.view), graph.capacity());
        if (!fresh.equalsReported()) {
            routes.treesChanged();
        }
        fresh.markReported();
        // New reported distances change which neighbors are feasible.
        changed = true;
    }

    /**
     * When another router loses its link to a neighbor that shares a prefix, such as a gateway, checks this router's
     * link to that neighbor too. If the gateway has died, traffic would otherwise try each of its idle links in turn
     * before it fails over.
     */
    private void checkLostGateways(List<Edge> changedLinks, long now) {
        for (Edge edge : changedLinks) {
            if (edge.newest.failed()
                    && edge.head != graph.self
                    && reports.neighbors().containsKey(edge.tail.id)
                    && announcers.sharesAPrefix(edge.tail)) {
                neighborhood.receiveAlarm(edge.tail.id, now);
            }
        }
    }

    /** The views of the neighbors' reports and of this router's own. */
    private List<TreeView> allViews() {
        List<TreeView> views = reports.views();
        views.add(reportedDistances.view);
        return views;
    }

    /**
     * Whether the route's next hop is the fresh tree's first hop. If not, the best known path is the one that the next
     * hop has reported.
     */
    private boolean followsFreshTree(ChosenRoutes.Chosen route) {
        return fresh.firstHopTo(route.announcer()) == route.nextHop().vertex;
    }

    private List<RouterId> reportedPath(ChosenRoutes.Chosen route) {
        TreeView view = route.nextHop().view;
        return new TreePath(
                graph.self.id,
                view == null ? SourceTree.empty(route.nextHop().vertex.id) : view.tree,
                route.announcer().owner.id);
    }

    @Override
    public long nextWake() {
        return Math.min(Math.min(recomputeAt(), own.retryAt()), exchange.nextRequestAt());
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        Vertex vertex = graph.find(router);
        boolean feasible = vertex != null
                && vertex.owner != graph.self
                && fresh.reaches(vertex)
                && nextHops.feasibleCost(vertex) != ReportedDistances.NONE;
        return vertex != null && feasible ? nextHops.to(vertex.index).adjacency.peer() : null;
    }

    @Override
    public ReportExchange<?> exchange() {
        return exchange;
    }

    @Override
    public int distanceTo(RouterId router) {
        Vertex vertex = graph.find(router);
        return vertex != null && fresh.reaches(vertex) ? fresh.distanceTo(vertex.index) : Integer.MAX_VALUE;
    }

    @Override
    public void stop(boolean keepRoutes) {
        if (!keepRoutes) {
            routes.clear();
        }
        own.stop();
    }

    @Override
    public boolean seesOwnIdElsewhere(long now) {
        return own.isRacing(now);
    }

    @Override
    public int routerCount() {
        return fresh.destinations().size();
    }

    @Override
    public int routeCount() {
        return chosen.all().size();
    }

    @Override
    public List<RouteStatus> routes() {
        ShownPaths paths = new ShownPaths(graph);
        return chosen.all().stream().map(route -> status(route, paths)).toList();
    }

    private RouteStatus status(ChosenRoutes.Chosen route, ShownPaths paths) {
        Route installed = Route.via(route.prefix(), route.peer());
        Vertex destination = route.announcer();
        DetourPath detour = route.detour();
        if (detour != null) {
            return new RouteStatus(
                    installed, new Cost(detour.distance()), detour.between(graph.self.id, destination.owner.id));
        }
        int feasible = route.nextHop() == nextHops.to(destination.index)
                ? nextHops.feasibleCost(destination)
                : Carriers.reportedCost(route.nextHop(), destination);
        return new RouteStatus(
                installed,
                new Cost(feasible == ReportedDistances.NONE ? fresh.distanceTo(destination.index) : feasible),
                paths.through(route.nextHop(), destination.owner.id));
    }

    @Override
    public Map<Prefix, RouteReason> refused() {
        return routes.refused();
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        List<Announcer> all = announcers.of(prefix);
        if (all.isEmpty()) {
            return Optional.empty();
        }
        StarExplainer explainer = new StarExplainer(
                graph.self.id, prefix, all, routes, nextHops, new Carriers(reports.neighbors(), reportedDistances));
        ChosenRoutes.Chosen route = chosen.get(prefix);
        return Optional.of(
                route == null
                        ? explainer.withoutRoute()
                        : explainer.withRoute(route, status(route, new ShownPaths(graph))));
    }

    @Override
    public Topology topology() {
        return fresh.toTopology();
    }
}
