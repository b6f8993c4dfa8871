package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.RouteDiscovery;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.wire.Message;

/** NSR: joins the parts, sends the periodic hello, and times the route requests. */
final class Nsr implements Protocol, RouteDiscovery.Seeker {
    /** After this many requests, a search starts again with the neighbors. */
    private static final int REQUESTS_PER_SEARCH = 8;

    /** A changed state is sent after this delay. Link sensing sends a hello that soon after a change anyway. */
    private static final long CHANGE_HELLO_MILLIS = 1000;

    private final TopologyDatabase database;
    private final Retransmitter retransmitter;
    private final Signalling signalling;
    private final DataForwarder forwarder;
    private final RouteDiscovery discovery;
    private final RandomGenerator random;
    private long helloAt = Router.NEVER;

    Nsr(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.random = random;
        database = new TopologyDatabase(settings, outbox);
        retransmitter = new Retransmitter(outbox, neighborhood, random);
        signalling = new Signalling(database, retransmitter, outbox, random);
        forwarder = new DataForwarder(database, signalling, outbox);
        discovery = new RouteDiscovery(settings, this, outbox);
    }

    @Override
    public void configure(Settings settings) {
        database.configure(settings);
        discovery.configure(settings);
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        if (message instanceof NsrMessage own) {
            signalling.receive(from, own, now);
        }
    }

    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> neighbors, long now) {
        discovery.neighborsChanged(neighbors.keySet(), now);
        if (database.setNeighbors(neighbors, now)) {
            helloSoon(now);
        }
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        database.announce(prefixes.all());
        helloSoon(now);
    }

    private void helloSoon(long now) {
        helloAt = Math.min(helloAt, now + CHANGE_HELLO_MILLIS + random.nextLong(CHANGE_HELLO_MILLIS / 2));
    }

    @Override
    public void unrouted(ByteBuffer packet, long now) {
        discovery.offer(packet, now);
    }

    @Override
    public void encapsulated(Peer from, @Nullable Adjacency neighbor, ByteBuffer datagram, long now) {
        forwarder.receive(neighbor, datagram, now);
    }

    @Override
    public boolean forward(SearchTarget target, ByteBuffer packet, long now) {
        return forwarder.originate(target, packet, now);
    }

    @Override
    public long seek(SearchTarget target, Address source, int attempt, long now) {
        Settings settings = database.settings();
        int floods = attempt % REQUESTS_PER_SEARCH;
        if (floods > 1) {
            database.forgetUnreachable(target);
        }
        signalling.request(target, source, floods == 0 ? 1 : database.maxHops(), now);
        return floods == 0
                ? settings.get(Constant.NSR_NEIGHBOR_REQUEST_TIMEOUT)
                : Math.min(
                        settings.get(Constant.NSR_FIRST_REQUEST_TIMEOUT) << (floods - 1),
                        settings.get(Constant.NSR_LAST_REQUEST_TIMEOUT));
    }

    @Override
    public boolean isInformed() {
        return true;
    }

    /** NSR has no kernel routes that a restart could disturb, so it ignores {@code mayAct}. */
    @Override
    public void poll(boolean mayAct, long now) {
        database.age(now);
        if (now >= helloAt) {
            long interval = database.settings().get(Constant.NSR_HELLO_INTERVAL);
            helloAt = now + interval - interval / 30 + random.nextLong(interval / 15);
            retransmitter.broadcast(new NsrMessage.Hello(signalling.withOwnLinks(List.of(), List.of(), 0, now)), now);
        }
        discovery.poll(now);
        retransmitter.poll(now);
    }

    @Override
    public long nextWake() {
        return Math.min(helloAt, Math.min(discovery.nextWake(), retransmitter.nextWake()));
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        ShortestPaths.Path path = database.paths().to(router);
        return path == null ? null : database.firstHop(path).peer();
    }

    @Override
    public void stop(boolean keepRoutes) {}

    @Override
    public int routerCount() {
        return database.graph.heads().size();
    }

    @Override
    public int routeCount() {
        return database.pathsInUse().size();
    }

    @Override
    public List<RouteStatus> routes() {
        return database.pathsInUse().stream().map(database::status).toList();
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        return new NsrExplainer(database, prefix).explain();
    }

    @Override
    public Map<Prefix, RouteReason> refused() {
        return database.announcers.refused();
    }

    @Override
    public Topology topology() {
        return database.toTopology();
    }
}
