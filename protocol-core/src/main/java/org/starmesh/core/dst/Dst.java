package org.starmesh.core.dst;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Event;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.demand.ActiveRoutes;
import org.starmesh.core.demand.RecentKeys;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.RouteDiscovery;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.distance.SourceTracing;
import org.starmesh.core.distance.TracedChoice;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** DST: source tracing on demand. Queries and replies fill the tables, and only active prefixes get kernel routes. */
final class Dst extends SourceTracing implements RouteDiscovery.Seeker {
    private static final String QUERY = "query";
    private static final String REPLY = "reply";

    /**
     * The query receive timeout as a share of the send timeout. It is below 1, so that a repeated query which travels
     * faster than the last is still passed on.
     */
    private static final double RECEIVE_SHARE = 0.9;

    /**
     * Destinations are learned from a neighbor for this long after its query or reply, since its table may first have
     * to be fetched.
     */
    private static final long LEARNING_MILLIS = 2000;

    /** All the copies of one query get one reply. */
    private static final long REPLY_GAP_MILLIS = 150;

    private static final int MAX_PENDING = 1024;

    private record ReceivedQuery(RouterId from, DstMessage.Query query) {}

    private record Pending(RouterId origin, long until) {}

    private final RouteDiscovery discovery;
    private final Retransmitter retransmitter;
    private final ActiveRoutes activeRoutes;
    private final KnownDestinations known =
            new KnownDestinations(outbox.capacity().routers());
    private final Map<RouterId, Long> learningUntil = new HashMap<>();
    private final List<ReceivedQuery> receivedQueries = new ArrayList<>();
    /** The paper's query table: the floods that have passed here and whose reply has not. */
    private final Map<SearchTarget, Pending> pending = new LinkedHashMap<>();

    private final RecentKeys<SearchTarget> replied;
    private Settings settings;
    private boolean acting;

    Dst(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        super(settings, outbox, neighborhood, random);
        this.settings = settings;
        discovery = new RouteDiscovery(settings, this, outbox);
        retransmitter = new Retransmitter(outbox, neighborhood, random);
        activeRoutes = new ActiveRoutes(settings, outbox);
        replied = new RecentKeys<>(outbox);
        outbox.tally().declareRule(QUERY);
        outbox.tally().declareRule(REPLY);
    }

    @Override
    public void configure(Settings changed) {
        super.configure(changed);
        settings = changed;
        discovery.configure(changed);
        activeRoutes.configure(changed);
    }

    @Override
    protected boolean knows(RouterId destination) {
        return known.contains(destination);
    }

    @Override
    protected boolean reportsNewDestinations() {
        return false;
    }

    @Override
    protected boolean select(Prefix prefix) {
        return activeRoutes.select(prefix);
    }

    @Override
    protected void routeAdded(Prefix prefix) {
        activeRoutes.routeAdded(prefix);
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        super.receive(from, message, now);
        if (message instanceof DstMessage.Query query && receivedQueries.size() < MAX_PENDING) {
            receivedQueries.add(new ReceivedQuery(from.router(), query));
        }
        if (message instanceof DstMessage) {
            learningUntil.put(from.router(), now + LEARNING_MILLIS);
        }
        // A resuming router may be relaying to any destination, so it learns them all. Otherwise its first table would
        // withdraw them.
        if (!acting || now < learningUntil.getOrDefault(from.router(), 0L)) {
            learn(destinationsOf(from.router()), now);
        }
    }

    private void learn(Collection<RouterId> destinations, long now) {
        for (RouterId destination : destinations) {
            if (known.add(destination, now + lifetime())) {
                reconsider();
            }
        }
    }

    /**
     * Finds the prefix that answers, after learning any neighbor that announces one. Such a neighbor needs no query:
     * link sensing watches it, and its prefixes are in its table.
     */
    private @Nullable Prefix find(SearchTarget target, long now) {
        learn(neighborsAnnouncing(target), now);
        recompute(now);
        return routedPrefix(target);
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        super.neighborsChanged(adjacencies, now);
        discovery.neighborsChanged(adjacencies.keySet(), now);
        learningUntil.keySet().retainAll(adjacencies.keySet());
    }

    @Override
    public void unrouted(ByteBuffer packet, long now) {
        discovery.offer(packet, now);
    }

    @Override
    public void routeUsed(Event.RouteUsed used, long now) {
        activeRoutes.renew(used.prefix(), now);
    }

    /**
     * A relay without the mesh prefix gets no {@link Event.Unrouted}, so a sample of the data must activate the route.
     */
    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        super.dataReceived(from, destination, now);
        Prefix prefix = routedPrefix(discovery.targetFor(destination));
        if (prefix != null) {
            startUsing(prefix, now);
        }
    }

    /**
     * Returns whether the prefix is newly active. If so, the announcers in the last report are learned again.
     * Forgetting is not reported, so a neighbor may still send towards one of them, and choosing a farther announcer
     * could send its packets back.
     */
    private boolean startUsing(Prefix prefix, long now) {
        boolean isNew = activeRoutes.add(prefix, now);
        if (isNew) {
            learn(reportedWithin(prefix), now);
            recompute(now);
            reinstallWithin(prefix);
        }
        return isNew;
    }

    @Override
    public boolean forward(SearchTarget target, ByteBuffer packet, long now) {
        if (!acting) {
            return false;
        }
        Prefix prefix = find(target, now);
        TracedChoice route = prefix == null ? null : routeTo(prefix);
        if (prefix == null || route == null) {
            return false;
        }
        if (startUsing(prefix, now)) {
            return forward(target, packet, now);
        }
        outbox.act(new Action.Release(packet, route.nextHop()));
        return true;
    }

    /** Attempts alternate between a zero-hop query and a flood. */
    @Override
    public long seek(SearchTarget target, Address source, int attempt, long now) {
        long zeroHopMillis = settings.get(Constant.DST_ZERO_QUERY_TIMEOUT);
        if (attempt % 2 == 0) {
            send(new DstMessage.Query(self, target, 0), now);
            return zeroHopMillis;
        }
        pending.put(target, new Pending(self, now + receiveTimeout()));
        send(new DstMessage.Query(self, target, (int) settings.get(Constant.DST_MAX_HOPS)), now);
        return Math.max(1, settings.get(Constant.DST_QUERY_SEND_TIMEOUT) - zeroHopMillis);
    }

    @Override
    public void poll(boolean mayAct, long now) {
        acting = mayAct;
        activeRoutes.poll(now).forEach(this::reinstallWithin);
        if (known.expire(this::hasInstalledRouteTo, now + lifetime(), now)) {
            reconsider();
        }
        super.poll(mayAct, now);
        if (mayAct) {
            passOnReplies(now);
            receivedQueries.forEach(each -> answer(each.from(), each.query(), now));
            receivedQueries.clear();
            discovery.poll(now);
            retransmitter.poll(now);
            activeRoutes.activateMoreSpecifics(now);
        }
    }

    /** Each router that passed a query on sends a reply as soon as it has a route. */
    private void passOnReplies(long now) {
        pending.entrySet().removeIf(each -> {
            boolean found = routedPrefix(each.getKey()) != null;
            if (found && !each.getValue().origin().equals(self)) {
                reply(each.getValue().origin(), each.getKey(), now);
            }
            return found || now >= each.getValue().until();
        });
    }

    private void answer(RouterId from, DstMessage.Query query, long now) {
        SearchTarget target = query.target();
        Prefix prefix = find(target, now);
        TracedChoice route = prefix == null ? null : routeTo(prefix);
        if (announces(target) || (route != null && !passesThrough(route, from))) {
            reply(query.origin(), target, now);
        } else if (route == null && query.hops() > 1 && !pending.containsKey(target)) {
            if (pending.size() >= MAX_PENDING) {
                outbox.refuse("a query", MAX_PENDING + " queries at a time", now);
                return;
            }
            pending.put(target, new Pending(query.origin(), now + receiveTimeout()));
            send(new DstMessage.Query(query.origin(), target, query.hops() - 1), now);
        }
    }

    private void reply(RouterId origin, SearchTarget target, long now) {
        if (replied.add(target, REPLY_GAP_MILLIS, now)) {
            send(new DstMessage.Reply(origin, target), now);
        }
    }

    private void send(DstMessage message, long now) {
        String rule = message instanceof DstMessage.Query ? QUERY : REPLY;
        retransmitter.broadcastBy(at -> broadcast(List.of(message), rule, at), 0, now);
    }

    private long receiveTimeout() {
        return (long) (RECEIVE_SHARE * settings.get(Constant.DST_QUERY_SEND_TIMEOUT));
    }

    private long lifetime() {
        return settings.get(Constant.DISCOVERY_ROUTE_LIFETIME);
    }

    @Override
    public long nextWake() {
        long timers = Math.min(super.nextWake(), Math.min(activeRoutes.nextWake(), known.nextWake()));
        return acting ? Math.min(timers, Math.min(discovery.nextWake(), retransmitter.nextWake())) : timers;
    }
}
