package org.starmesh.core.stara;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.DataOutcome;
import org.starmesh.core.Event;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.demand.ActiveRoutes;
import org.starmesh.core.demand.Retransmitter;
import org.starmesh.core.demand.RouteDiscovery;
import org.starmesh.core.demand.SearchTarget;
import org.starmesh.core.engine.OneWayProtocol;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** STARA: hands each event to the part that it concerns. */
final class Stara implements OneWayProtocol, RouteDiscovery.Seeker {

    private static final long AGEING_GAP_MILLIS = 1000;

    private final RouterId self;
    private final Outbox outbox;
    private final RandomGenerator random;
    private final Retransmitter retransmitter;
    private final Floods floods;
    private final Destinations destinations;
    private final OneWayLinks oneWay;
    private final DelayProber prober;
    private final Searches searches;
    private final OfferSender offerSender;
    private final ActiveRoutes activeRoutes;
    private final MultipathRoutes routes;
    private final RouteDiscovery discovery;
    private Map<RouterId, Adjacency> neighbors = Map.of();

    private long agedAt;

    Stara(Settings settings, Outbox outbox, Neighborhood neighborhood, RandomGenerator random) {
        self = settings.id();
        this.outbox = outbox;
        this.random = random;
        retransmitter = new Retransmitter(outbox, neighborhood, random);
        floods = new Floods(self, retransmitter, outbox, neighborhood, random);
        destinations = new Destinations(settings, outbox, random);
        oneWay = new OneWayLinks(floods, destinations, outbox, neighborhood, random);
        prober = new DelayProber(settings, destinations, oneWay, floods, outbox, random);
        searches = new Searches(destinations, floods, outbox);
        offerSender = new OfferSender(destinations, floods, oneWay, retransmitter, outbox);
        activeRoutes = new ActiveRoutes(settings, outbox);
        routes = new MultipathRoutes(self, destinations, activeRoutes, outbox);
        discovery = new RouteDiscovery(settings, this, outbox);
    }

    @Override
    public void configure(Settings settings) {
        searches.configure(settings);
        destinations.configure(settings);
        oneWay.configure(settings);
        prober.configure(settings);
        activeRoutes.configure(settings);
        discovery.configure(settings);
    }

    @Override
    public void receive(Adjacency from, Message message, long now) {
        if (message instanceof StaraMessage.Offers offers) {
            offers.offers().forEach(offer -> destinations.take(from.router(), offer, now));
        } else if (message instanceof StaraMessage.Seek seek && !seek.flooded()) {
            destinations.answer(seek.target(), false, now);
            offerSender.sendTo(from.peer(), seek.target()::isAnsweredBy, now);
        } else {
            receiveFlood(message, now);
        }
    }

    @Override
    public void overheard(Peer from, RouterId sender, List<Message> messages, long now) {
        for (Message message : messages) {
            if (message instanceof StaraMessage.Beacon beacon) {
                oneWay.beaconHeard(from, sender, beacon.nonce(), now);
            } else {
                receiveFlood(message, now);
            }
        }
    }

    private void receiveFlood(Message message, long now) {
        if (message instanceof StaraMessage.Acknowledgement answer) {
            prober.receive(answer, now);
        } else if (message instanceof StaraMessage.Heard heard && floods.markSeen(heard.flood(), now)) {
            if (heard.sender().equals(self)) {
                oneWay.acknowledged(heard, now);
            } else {
                floods.relay(heard.flood(), heard::with, now);
            }
        } else if (message instanceof StaraMessage.Seek seek && seek.flooded()) {
            searches.receiveFlooded(seek, now);
        }
    }

    /** A new neighbor is sent every offer unasked, so that it can try this router as a next hop. */
    @Override
    public void neighborsChanged(Map<RouterId, Adjacency> adjacencies, long now) {
        neighbors = adjacencies;
        discovery.neighborsChanged(adjacencies.keySet(), now);
        oneWay.setNeighbors(adjacencies).forEach(link -> offerSender.sendTo(link.peer(), _prefix -> true, now));
    }

    @Override
    public void announce(OwnPrefixes prefixes, long now) {
        destinations.announce(prefixes.all());
    }

    @Override
    public void linkAddress(String interfaceName, long mac) {
        oneWay.linkAddress(interfaceName, mac);
    }

    @Override
    public void dataReceived(Adjacency from, Address destination, long now) {
        SearchTarget target = discovery.targetFor(destination);
        destinations.answer(target, false, now);
        Destination route = routes.nearest().find(target);
        if (route != null && route.shares.isUsed(from.router())) {
            destinations.dropNextHop(route, from.router());
        }
        // A relay without the mesh prefix gets no unrouted packets, so a sample of the data must activate the route.
        if (route != null && activeRoutes.addIfAbsent(route.key.prefix(), now)) {
            route.activeAt = now;
            routes.update(true, neighbors.values());
        }
    }

    @Override
    public void encapsulated(Peer from, @Nullable Adjacency neighbor, ByteBuffer datagram, long now) {
        if (neighbor == null && !oneWay.hears(from)) {
            outbox.tally().data(DataOutcome.STRANGER);
            return;
        }
        try {
            prober.receive(DelayProbe.read(datagram), now);
        } catch (MalformedException malformed) {
            outbox.tally().data(DataOutcome.MALFORMED);
        }
    }

    @Override
    public void unrouted(ByteBuffer packet, long now) {
        discovery.offer(packet, now);
    }

    @Override
    public void routeUsed(Event.RouteUsed used, long now) {
        Prefix prefix = used.prefix();
        activeRoutes.renew(prefix, now);
        Destination destination = routes.nearest().get(prefix);
        if (destination != null) {
            destination.activeAt = now;
            searches.routeUsed(prefix, now);
        }
        prober.trafficSeen(prefix);
    }

    @Override
    public boolean forward(SearchTarget target, ByteBuffer packet, long now) {
        routes.update(false, neighbors.values());
        Destination destination = routes.nearest().find(target);
        if (destination == null) {
            return false;
        }
        destination.activeAt = now;

        routes.update(activeRoutes.add(destination.key.prefix(), now), neighbors.values());
        prober.trafficSeen(destination.key.prefix());
        outbox.act(new Action.Release(packet, routes.peerOf(destination.shares.choose(random), destination)));
        return true;
    }

    @Override
    public long seek(SearchTarget target, Address source, int attempt, long now) {
        return searches.seek(target, source, attempt, now);
    }

    @Override
    public boolean isInformed() {
        return true;
    }

    /**
     * STARA ignores {@code mayAct}: after a restart the neighbors forget this router's offers anyway, and the host
     * keeps the old routes until the resumption is over.
     */
    @Override
    public void poll(boolean mayAct, long now) {
        if (now - agedAt >= AGEING_GAP_MILLIS) {
            agedAt = now;
            destinations.age(now);
        }
        routes.update(!activeRoutes.poll(now).isEmpty(), neighbors.values());
        discovery.poll(now);
        oneWay.poll(routes::leadsThrough, now);
        routes.update(prober.poll(routes.nearest(), activeRoutes.prefixes(), now), neighbors.values());
        activeRoutes.activateMoreSpecifics(now);
        offerSender.poll(now);
        retransmitter.poll(now);
    }

    @Override
    public long nextWake() {
        return LongStream.of(
                        offerSender.nextWake(),
                        activeRoutes.nextWake(),
                        oneWay.nextWake(),
                        prober.nextWake(),
                        discovery.nextWake(),
                        retransmitter.nextWake())
                .min()
                .orElseThrow();
    }

    @Override
    public @Nullable Peer nextHopTo(RouterId router) {
        return destinations
                .all()
                .filter(each -> each.key.announcer().equals(router) && each.isReachable())
                .map(each -> Objects.requireNonNull(destinations.links().get(each.shares.choose(random)))
                        .peer())
                .findFirst()
                .orElse(null);
    }

    @Override
    public List<Message> helloFields(String interfaceName, long now) {
        return List.of(floods.beacon(interfaceName, now));
    }

    @Override
    public void stop(boolean keepRoutes) {
        if (!keepRoutes) {
            routes.clear();
            oneWay.stop();
            destinations.stop();
        }
    }

    @Override
    public List<NeighborStatus> sendOnlyLinks(long now) {
        return oneWay.status(routes::leadsThrough, now);
    }

    @Override
    public int routerCount() {
        return destinations.links().size();
    }

    @Override
    public int routeCount() {
        return routes.status().size();
    }

    @Override
    public List<RouteStatus> routes() {
        return routes.status();
    }

    @Override
    public Map<Prefix, RouteReason> refused() {
        return destinations.refused();
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        return new StaraExplainer(self, prefix, destinations, routes).explain();
    }

    @Override
    public Topology topology() {
        return destinations.toTopology(routes::leadsThrough);
    }
}
