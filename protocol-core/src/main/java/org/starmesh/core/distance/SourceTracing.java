package org.starmesh.core.distance;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.PrefixSet;
import org.starmesh.core.demand.PrefixTable;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.demand.WantedRoutes;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.exchange.ReportPacer;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** The base of DST and BEST, which keeps the tables and sends the paper's regular updates. */
public abstract class SourceTracing implements Protocol {
    private static final TableFormat FORMAT = new TableFormat();

    protected final RouterId self;
    protected final Outbox outbox;

    private final Neighborhood neighborhood;
    private final ReportExchange<TableReport> exchange;
    private final ReportPacer pacer;
    private final Doubts doubts;
    private final WantedRoutes wanted;
    private final DistanceTable distances = new DistanceTable();
    private final ReportedTable reported;
    private Map<RouterId, Adjacency> neighbors = Map.of();
    private Predicate<Prefix> filter;
    private PrefixSet own = PrefixSet.EMPTY;
    private RoutingTable routing;
    private PrefixTable<TracedRoute> nearest = new PrefixTable<>();
    private boolean changed = true;
    /** A packet can cause a recomputation between polls. The next poll must then still check whether to report. */
    private boolean rulesUnchecked;

    protected SourceTracing(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        self = settings.id();
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        filter = settings.filter();
        exchange = new ReportExchange<>(self, FORMAT, outbox, neighborhood);
        reported = new ReportedTable(exchange);
        pacer = new ReportPacer(random);
        doubts = new Doubts(outbox);
        wanted = new WantedRoutes(outbox);
        routing = new RoutingTable(self);
        for (TableUpdateRule rule : TableUpdateRule.values()) {
            outbox.tally().declareRule(rule.label());
        }
    }

    /** Whether the destination belongs in the routing table. */
    protected abstract boolean knows(RouterId destination);

    protected abstract boolean reportsNewDestinations();

    /** Selects the routes that go into the kernel. */
    protected abstract Map<Prefix, TracedRoute> installed(PrefixTable<TracedRoute> routes);

    /** Null for a type that is not one of the shared messages. */
    public static @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return type == Doubt.TYPE
                ? new Doubt(value.router(), value.u8())
                : ReportMessage.read(FORMAT, sender, type, value);
    }

    @Override
    public void configure(Settings settings) {
        filter = settings.filter();
        changed = true;
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        if (message instanceof Doubt doubt) {
            doubts.receive(doubt, routing.routes.get(doubt.destination()), now);
            changed = true;
        } else if (message instanceof ReportMessage report) {
            exchange.receive(from.router(), report, now).ifPresent(table -> adopt(from, table, now));
        }
    }

    private void adopt(Adjacency from, TableReport table, long now) {
        distances
                .adopt(from, table)
                .ifPresentOrElse(limit -> exchange.refuse(from.router(), limit, now), this::reconsider);
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        neighbors = adjacencies;
        distances.neighborsChanged(adjacencies);
        exchange.neighborsChanged(adjacencies, now);
        changed = true;
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        own = new PrefixSet(prefixes.all());
        changed = true;
    }

    /**
     * The paper's two checks on data: (a) its sender lies on this router's path; (b) the sender's reported path does
     * not continue along the path that this router uses.
     */
    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        SearchTarget target = SearchTarget.anyFor(destination);
        Prefix prefix = routedPrefix(target);
        TracedRoute route = prefix == null ? null : nearest.get(prefix);
        DistanceColumn sender = distances.of(from.router());
        if (route == null || sender == null) {
            return;
        }
        if (route.passesThrough(from.router())) {
            exchange.resynchronize(from.router(), TableUpdateRule.PATH_CHECK.label(), now);
        }
        TracedPath theirs = sender.paths.get(route.destination());
        if (!reported.hasSamePath(routing, route.destination())
                && (theirs == null || !theirs.routers().equals(join(from.router(), route)))) {
            doubts.requireExactPath(route.destination(), now);
            changed = true;
        }
    }

    private List<RouterId> join(RouterId sender, TracedRoute route) {
        return Stream.concat(Stream.of(sender), routing.pathOf(route).stream()).toList();
    }

    @Override
    public boolean isInformed() {
        return exchange.nextRequestAt() == Router.NEVER;
    }

    @Override
    public void poll(boolean mayAct, long now) {
        exchange.poll(now);
        if (mayAct && (changed || rulesUnchecked || now >= pacer.dueAt() || now >= doubts.nextWake())) {
            boolean rerouted = recompute();
            rulesUnchecked = false;
            doubts.poll(routing.refused, now);
            TableUpdateRule rule = ruleThatApplies();
            if (pacer.takeTurn(rule != null, true, now) && rule != null) {
                broadcast(List.of(), rule.label(), now);
            } else if (rule == null && rerouted) {
                outbox.tally().quietChange();
            }
        }
    }

    /** Brings the routes up to date. Returns whether a successor has changed. */
    protected final boolean recompute() {
        if (!changed) {
            return false;
        }
        changed = false;
        rulesUnchecked = true;
        RoutingTable before = routing;
        routing = new RoutingTable(before, distances, this::knows, filter);
        if (outbox.wantsDiagnostics()) {
            routing.routes.values().forEach(route -> route.refusedBy(filter).forEach(outbox::reportFiltered));
        }
        nearest = routing.byPrefix(own);
        Map<Prefix, Route> routes = new TreeMap<>();
        installed(nearest).forEach((prefix, route) -> routes.put(prefix, Route.via(prefix, route.nextHopFor(prefix))));
        wanted.replace(routes, neighbors.values(), this::whyRemoved).forEach(this::routeAdded);
        return routing.routes.values().stream().anyMatch(route -> {
            TracedRoute old = before.routes.get(route.destination());
            return old != null
                    && !old.successor().router().equals(route.successor().router());
        });
    }

    protected void routeAdded(Prefix prefix) {}

    private RouteReason whyRemoved(Prefix prefix) {
        if (nearest.get(prefix) != null) {
            return RouteReason.EXPIRED;
        }
        if (own.contains(prefix)) {
            return RouteReason.LOCAL;
        }
        return filter.test(prefix) ? RouteReason.UNREACHABLE : RouteReason.FILTERED;
    }

    private @Nullable TableUpdateRule ruleThatApplies() {
        TableUpdateRule broken = reported.brokenBy(routing, own.toList(), this::knows);
        if (broken != null) {
            return broken;
        }
        if (reportsNewDestinations() && !reported.hasAllDestinationsOf(routing)) {
            return TableUpdateRule.NEW_DESTINATION;
        }
        return doubts.exactDestinations().stream()
                        .allMatch(router -> router.equals(self) || reported.hasSamePath(routing, router))
                ? null
                : TableUpdateRule.PATH_CHECK;
    }

    /** Every broadcast brings the neighbors' copies of the whole table up to date, as in the paper. */
    protected final void broadcast(List<Message> messages, String rule, long now) {
        reported.replace(routing.toTable(own.toList()), now);
        neighborhood.broadcastOnce(messages, now);
        outbox.tally().update(rule);
    }

    /** Makes the next poll recompute the routes. */
    protected final void reconsider() {
        changed = true;
    }

    /** The longest match among the routes, or null if there is none or this node announces one at least as long. */
    protected final @Nullable Prefix routedPrefix(SearchTarget target) {
        Prefix local = own.longestMatch(target);
        Prefix routed = nearest.longestMatch(target);
        return routed == null || (local != null && local.length() >= routed.length()) ? null : routed;
    }

    protected final boolean announces(SearchTarget target) {
        return own.answers(target);
    }

    protected final @Nullable TracedRoute routeTo(Prefix prefix) {
        return nearest.get(prefix);
    }

    protected final boolean hasInstalledRouteTo(RouterId destination) {
        TracedRoute route = routing.routes.get(destination);
        return route != null
                && route.prefixes.stream()
                        .anyMatch(prefix -> wanted.routes().containsKey(prefix) && route.equals(nearest.get(prefix)));
    }

    protected final List<RouterId> neighborsAnnouncing(SearchTarget target) {
        return distances.columns().stream()
                .filter(column -> column.announces(target))
                .map(column -> column.table.root())
                .toList();
    }

    /**
     * The destinations in the last report that announce the prefix or a more specific one. Neighbors may be sending to
     * those through this router.
     */
    protected final List<RouterId> reportedWithin(Prefix prefix) {
        return reported.announcersWithin(prefix);
    }

    /** The neighbor itself, and every destination in its table. */
    protected final Set<RouterId> destinationsOf(RouterId neighbor) {
        DistanceColumn column = distances.of(neighbor);
        return column == null ? Set.of() : column.paths.keySet();
    }

    @Override
    public long nextWake() {
        return Math.min(Math.min(pacer.dueAt(), doubts.nextWake()), exchange.nextRequestAt());
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        TracedRoute route = routing.routes.get(router);
        return route == null ? null : route.successor().peer();
    }

    @Override
    public ReportExchange<?> exchange() {
        return exchange;
    }

    @Override
    public int distanceTo(RouterId router) {
        TracedRoute route = reportsNewDestinations() ? routing.routes.get(router) : null;
        return route == null ? Integer.MAX_VALUE : route.distance;
    }

    @Override
    public void stop(boolean keepRoutes) {
        if (!keepRoutes) {
            wanted.clear();
        }
    }

    @Override
    public int routerCount() {
        return routing.routes.size();
    }

    @Override
    public int routeCount() {
        return wanted.routes().size();
    }

    @Override
    public List<RouteStatus> routes() {
        return wanted.routes().values().stream()
                .map(route -> {
                    TracedRoute traced = Objects.requireNonNull(nearest.get(route.prefix()));
                    return new RouteStatus(route, new Cost(traced.distance), routing.pathOf(traced));
                })
                .toList();
    }

    @Override
    public Topology topology() {
        return routing.toTopology(own.toList());
    }
}
