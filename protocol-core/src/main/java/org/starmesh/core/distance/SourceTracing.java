package org.starmesh.core.distance;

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
import org.starmesh.core.demand.PrefixSet;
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
    private final PathChecks pathChecks;
    private final WantedRoutes wanted;
    private final DistanceTable distances;
    private final ReportedTable reported;
    private final TracedChoices choices;
    private Map<RouterId, Adjacency> neighbors = Map.of();
    private OwnPrefixes own = OwnPrefixes.NONE;
    private RoutingTable routing;

    private boolean changed = true;
    /** A packet can cause a recomputation between polls. The next poll must then still check whether to report. */
    private boolean rulesUnchecked;

    protected SourceTracing(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        self = settings.id();
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        distances = new DistanceTable(settings.capacity());
        exchange = new ReportExchange<>(self, FORMAT, outbox, neighborhood);
        reported = new ReportedTable(exchange);
        choices = new TracedChoices(settings, distances, reported, outbox);
        pacer = new ReportPacer(random);
        doubts = new Doubts(outbox);
        pathChecks = new PathChecks(choices.routes, reported, exchange, doubts);
        wanted = new WantedRoutes(outbox);
        routing = new RoutingTable(self);
        for (TableUpdateRule rule : TableUpdateRule.values()) {
            outbox.tally().declareRule(rule.label());
        }
    }

    /** Whether the destination belongs in the routing table. */
    protected abstract boolean knows(RouterId destination);

    protected abstract boolean reportsNewDestinations();

    /** Returns whether the prefix's route goes into the kernel. If that changes, call {@link #reinstallWithin}. */
    protected abstract boolean select(Prefix prefix);

    /** Null for a type that is not one of the shared messages. */
    public static @Nullable Message read(RouterId sender, int type, ByteReader value) throws MalformedException {
        return type == Doubt.TYPE
                ? new Doubt(value.router(), value.u8())
                : ReportMessage.read(FORMAT, sender, type, value);
    }

    @Override
    public void configure(Settings settings) {
        choices.configure(settings);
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
        DistanceColumn before = distances.of(from.router());
        distances.adopt(from, table).ifPresentOrElse(limit -> exchange.refuse(from.router(), limit, now), () -> {
            choices.neighborReported(before == null ? TableReport.empty(from.router()) : before.table, table);
            changed = true;
        });
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        neighbors = adjacencies;
        distances.neighborsChanged(adjacencies);
        choices.neighborsChanged();
        exchange.neighborsChanged(adjacencies, now);
        changed = true;
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        own = prefixes;
        changed = true;
    }

    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        Prefix prefix = routedPrefix(SearchTarget.anyFor(destination));
        DistanceColumn sender = distances.of(from.router());
        if (prefix != null && sender != null) {
            changed |= pathChecks.check(prefix, sender, routing, now);
        }
    }

    @Override
    public boolean isInformed() {
        return exchange.nextRequestAt() == Router.NEVER;
    }

    @Override
    public void poll(boolean mayAct, long now) {
        exchange.poll(now);
        if (mayAct && (changed || rulesUnchecked || now >= pacer.dueAt() || now >= doubts.nextWake())) {
            boolean rerouted = recompute(now);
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
    protected final boolean recompute(long now) {
        if (!changed) {
            return false;
        }
        changed = false;
        rulesUnchecked = true;
        RoutingTable before = routing;
        routing = new RoutingTable(before, distances, this::knows, own);
        choices.update(routing, own, now).forEach(this::install);
        return routing.routes.values().stream().anyMatch(route -> {
            TracedRoute old = before.routes.get(route.destination());
            return old != null
                    && !old.successor().router().equals(route.successor().router());
        });
    }

    private void install(Prefix prefix) {
        TracedChoice choice = routeTo(prefix);
        if (choice == null || !select(prefix)) {
            wanted.remove(prefix, whyRemoved(prefix));
        } else if (wanted.set(Route.via(prefix, choice.nextHop()), neighbors.values())) {
            routeAdded(prefix);
        }
    }

    /** Selects anew the routes to this prefix and to the more specific ones inside it. */
    protected final void reinstallWithin(Prefix prefix) {
        choices.routes.within(prefix).forEach(route -> install(route.getKey()));
    }

    protected void routeAdded(Prefix prefix) {}

    private RouteReason whyRemoved(Prefix prefix) {
        if (routeTo(prefix) != null) {
            return RouteReason.EXPIRED;
        }
        if (own.all().has(prefix)) {
            return RouteReason.LOCAL;
        }
        return Objects.requireNonNullElse(choices.refused.reasonFor(prefix), RouteReason.UNREACHABLE);
    }

    private @Nullable TableUpdateRule ruleThatApplies() {
        TableUpdateRule broken = reported.brokenBy(choices.announcers, choices.detours.toList(), this::knows);
        if (broken != null) {
            return broken;
        }
        if (reportsNewDestinations() && !reported.hasAll(choices.announcers)) {
            return TableUpdateRule.NEW_DESTINATION;
        }
        return doubts.exactDestinations().stream()
                        .allMatch(router -> routing.isOwn(router) || reported.hasSamePath(routing, router))
                ? null
                : TableUpdateRule.PATH_CHECK;
    }

    /** Every broadcast brings the neighbors' copies of the whole table up to date, as in the paper. */
    protected final void broadcast(List<Message> messages, String rule, long now) {
        reported.replace(routing.toTable(choices.announcers, choices.detours.toList()), now);
        neighborhood.broadcastOnce(messages, now);
        outbox.tally().update(rule);
    }

    /** Makes the next poll recompute the routes. */
    protected final void reconsider() {
        changed = true;
    }

    /** The longest match among the routes, or null if there is none or this node announces one at least as long. */
    protected final @Nullable Prefix routedPrefix(SearchTarget target) {
        Prefix local = new PrefixSet(own.direct()).longestMatch(target);
        Prefix routed = choices.routes.longestMatch(target);
        return routed == null || (local != null && local.length() >= routed.length()) ? null : routed;
    }

    protected final boolean announces(SearchTarget target) {
        return new PrefixSet(own.all()).answers(target);
    }

    protected final @Nullable TracedChoice routeTo(Prefix prefix) {
        return choices.routes.get(prefix);
    }

    protected final boolean passesThrough(TracedChoice choice, RouterId router) {
        return routing.pathOf(choice).contains(router);
    }

    protected final boolean hasInstalledRouteTo(RouterId destination) {
        TracedAnnouncer announcer = choices.announcers.get(destination);
        return announcer != null
                && announcer
                        .offered
                        .all()
                        .filter(wanted.routes()::containsKey)
                        .map(this::routeTo)
                        .anyMatch(choice -> choice != null && choice.announcer == announcer);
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
            choices.shared.clear();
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
                .map(route -> status(route, Objects.requireNonNull(routeTo(route.prefix()))))
                .toList();
    }

    private RouteStatus status(Route route, TracedChoice choice) {
        int distance = choice.detour == null ? choice.announcer.distance : choice.detour.distance();
        return new RouteStatus(route, new Cost(distance), routing.pathOf(choice));
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        if (choices.announcers.of(prefix).isEmpty()) {
            return Optional.empty();
        }
        Optional<RouteStatus> route =
                Optional.ofNullable(routeTo(prefix)).map(choice -> status(Route.via(prefix, choice.nextHop()), choice));
        return Optional.of(new TracedExplainer(self, prefix, choices, routing, distances)
                .explain(route, wanted.routes().containsKey(prefix), neighbors.values()));
    }

    @Override
    public Map<Prefix, RouteReason> refused() {
        return choices.refused.toMap();
    }

    @Override
    public Topology topology() {
        return routing.toTopology(choices.announcers, own.all());
    }
}
