package org.starmesh.core.nsr;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.Discovery;
import org.starmesh.core.demand.Repeater;
import org.starmesh.core.demand.Target;
import org.starmesh.core.engine.Protocol;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Message;

/** NSR: puts the parts together, says hello, and spaces the requests for a route. */
final class Nsr implements Protocol, Discovery.Seeker {
    /** After this many requests, a search starts again with the neighbors. */
    private static final int REQUESTS_PER_SEARCH = 8;

    /** Link sensing says hello this soon after a change in any case. */
    private static final long CHANGE_HELLO_MILLIS = 1000;

    private final Knowledge knowledge;
    private final Repeater repeater;
    private final Signalling signalling;
    private final Forwarder forwarder;
    private final Discovery discovery;
    private final RandomGenerator random;
    private long helloAt = Router.NEVER;

    Nsr(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        this.random = random;
        knowledge = new Knowledge(settings, outbox);
        repeater = new Repeater(outbox, neighborhood, random);
        signalling = new Signalling(knowledge, repeater, outbox, random);
        forwarder = new Forwarder(knowledge, signalling, outbox);
        discovery = new Discovery(settings, this, outbox);
    }

    @Override
    public void configure(Settings settings) {
        knowledge.configure(settings);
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
        discovery.follow(neighbors.keySet(), now);
        if (knowledge.follow(neighbors, now)) {
            helloSoon(now);
        }
    }

    @Override
    public void announce(List<Prefix> prefixes, long now) {
        knowledge.announce(prefixes);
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
    public boolean forward(Target target, ByteBuffer packet, long now) {
        return forwarder.originate(target, packet, now);
    }

    @Override
    public long seek(Target target, Address source, int attempt, long now) {
        Settings settings = knowledge.settings();
        int floods = attempt % REQUESTS_PER_SEARCH;
        if (floods > 1) {
            knowledge.forgetUnreachable(target);
        }
        signalling.request(target, source, floods == 0 ? 1 : knowledge.mostHops(), now);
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

    /** It has no routes in the kernel to disturb, so it always acts. */
    @Override
    public void poll(boolean mayAct, long now) {
        knowledge.age(now);
        if (now >= helloAt) {
            long interval = knowledge.settings().get(Constant.NSR_HELLO_INTERVAL);
            helloAt = now + interval - interval / 30 + random.nextLong(interval / 15);
            repeater.broadcast(new NsrMessage.Hello(signalling.withOwnLinks(List.of(), List.of(), 0, now)), now);
        }
        discovery.poll(now);
        repeater.poll(now);
    }

    @Override
    public long nextWake() {
        return Math.min(helloAt, Math.min(discovery.nextWake(), repeater.nextWake()));
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        ShortestPaths.Reached path = knowledge.paths().to(router);
        return path == null ? null : knowledge.firstHop(path).peer();
    }

    @Override
    public void stop(boolean keepRoutes) {}

    @Override
    public int routerCount() {
        return knowledge.graph.heads().size();
    }

    @Override
    public int routeCount() {
        return knowledge.waysInUse().size();
    }

    @Override
    public List<RouteStatus> routes() {
        return knowledge.waysInUse().stream()
                .map(way -> new RouteStatus(
                        Route.via(way.prefix(), knowledge.firstHop(way.path()).peer()),
                        new Cost(way.path().distance()),
                        way.path().routers()))
                .toList();
    }

    @Override
    public Topology topology() {
        return knowledge.toTopology();
    }
}
