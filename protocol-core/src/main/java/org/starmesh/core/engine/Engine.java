package org.starmesh.core.engine;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.auth.Authenticator;
import org.starmesh.core.auth.Signatures;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.Routing;
import org.starmesh.core.output.Limits;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/** Passes each event to link sensing and then to the mode. */
public final class Engine implements Router {
    private final ModeDefinition mode;
    private final Header header;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Authenticator authenticator;
    private final Protocol protocol;
    /** The same object, if it is one. */
    private final @Nullable OneWayProtocol oneWay;

    private final Gate gate;
    private final LossRelay lossRelay;
    private final IdWatch idWatch;
    private @Nullable Resumption resumption;
    private Map<RouterId, Adjacency> neighbors = Map.of();
    private List<Prefix> announced = List.of();
    private boolean stopped;

    public Engine(ModeDefinition mode, Settings settings, RandomGenerator random) {
        this.mode = mode;
        header = new Header(mode.wireNumber(), settings.id(), random.nextInt());
        Signatures signatures = new Signatures();
        outbox = new Outbox(header, signatures);
        neighborhood = new Neighborhood(settings.id(), new ForLinks(), outbox, random);
        authenticator = new Authenticator(signatures, outbox, random);
        protocol = mode.newProtocol(settings, outbox, neighborhood, random);
        oneWay = protocol instanceof OneWayProtocol itself ? itself : null;
        gate = new Gate(header, outbox, authenticator, mode, oneWay != null);
        lossRelay = new LossRelay(settings.id(), outbox, neighborhood);
        idWatch = new IdWatch(header, outbox, neighborhood, random);
        resumption = settings.inheritedNextHops().isEmpty()
                ? null
                : new Resumption(settings.inheritedNextHops(), neighborhood, protocol, outbox);
        configure(settings);
        if (resumption == null) {
            outbox.act(new Action.Resumed());
        }
    }

    private void configure(Settings settings) {
        authenticator.use(settings.keyring());
        outbox.reportSuspicions(settings.reportsSuspicions());
        protocol.configure(settings);
    }

    @Override
    public void handle(Event event, long now) {
        if (stopped) {
            return;
        }
        outbox.advance(now);
        if (event instanceof Event.Encapsulated data) {
            protocol.encapsulated(data.from(), neighborAt(data.from(), now), data.datagram(), now);
        } else if (event instanceof Event.LinkAddress address && oneWay != null) {
            oneWay.linkAddress(address.interfaceName(), address.mac());
        } else if (event instanceof Event.Unrouted unrouted) {
            protocol.unrouted(unrouted.packet(), now);
        } else if (event instanceof Event.RouteUsed used) {
            protocol.routeUsed(used, now);
        } else if (event instanceof Event.Datagram datagram) {
            receive(datagram, now);
        } else if (event instanceof Event.InterfaceUp up) {
            neighborhood.interfaceUp(up.meshInterface(), now);
        } else if (event instanceof Event.InterfaceDown down) {
            neighborhood.interfaceDown(down.interfaceName(), now);
        } else if (event instanceof Event.Announce announce) {
            announce(announce.prefixes(), now);
        } else if (event instanceof Event.Reconfigure change) {
            configure(change.settings());
        } else if (event instanceof Event.Stop) {
            stopped = true;
            neighborhood.sayGoodbye(now);
            protocol.stop(false);
        } else if (event instanceof Event.Suspend) {
            stopped = true;
            protocol.stop(true);
        } else {
            observe(event, now);
        }
    }

    private void announce(Set<Prefix> prefixes, long now) {
        announced = prefixes.stream().filter(Prefix::isRoutable).sorted().toList();
        if (announced.size() > Limits.PREFIXES) {
            announced = List.copyOf(announced.subList(0, Limits.PREFIXES));
            outbox.refuse("our own prefixes", Limits.PREFIXES + " prefixes", now);
        }
        protocol.announce(announced, now);
    }

    private void observe(Event event, long now) {
        neighborhood.observe(event, now);
        if (resumption != null && event instanceof Event.ProbeAnswered answer) {
            resumption.probeAnswered(answer.from(), now);
        }
        if (event instanceof Event.DataReceived data) {
            Adjacency from = neighborAt(data.from(), now);
            if (from != null) {
                protocol.dataReceived(from, data.destination(), now);
            }
        }
    }

    private void receive(Event.Datagram datagram, long now) {
        Peer from = datagram.from();
        MeshInterface on = neighborhood.meshInterface(from.interfaceName());
        byte[] bytes = ByteReader.copyOf(datagram.payload());
        Gate.Admitted admitted = on == null ? null : gate.admit(from, on, bytes, now);
        if (admitted != null && !admitted.proven()) {
            overhear(from, admitted, now);
            return;
        }
        if (admitted == null
                || !neighborhood.receive(from, admitted.header(), admitted.linkMessages(), bytes.length, now)) {
            return;
        }
        outbox.tally().received(admitted.type(), bytes.length);
        for (TrainMessage message : admitted.trainMessages()) {
            neighborhood.receive(from, message, bytes.length, datagram.arrivedMicros(), now);
        }
        Adjacency neighbor = neighborAt(from, now);
        if (neighbor == null) {
            overhear(from, admitted, now);
            return;
        }
        if (resumption != null && admitted.type() == PacketType.UPDATE) {
            boolean isFragment = admitted.modeMessages().stream().anyMatch(ReportMessage.Fragment.class::isInstance);
            resumption.updateArrives(isFragment ? bytes.length : 0, now);
        }
        admitted.modeMessages().forEach(message -> protocol.receive(neighbor, message, now));
        for (LinkMessage message : admitted.linkMessages()) {
            if (message instanceof LinkMessage.LossNotice notice) {
                lossRelay.receive(notice, now);
            } else if (message instanceof LinkMessage.Alarm alarm) {
                neighborhood.check(alarm.lost(), now);
            } else if (message instanceof LinkMessage.Claims claims) {
                claims.claims().forEach(claim -> idWatch.receive(from, claim, now));
            } else if (message instanceof LinkMessage.Resuming && resumption != null) {
                resumption.neighborIsResuming();
            }
        }
    }

    private void overhear(Peer from, Gate.Admitted admitted, long now) {
        if (oneWay != null) {
            oneWay.overheard(from, admitted.header().sender(), admitted.modeMessages(), now);
        }
    }

    private @Nullable Adjacency neighborAt(Peer peer, long now) {
        passOnNeighbors(now);
        return neighborhood.adjacencyAt(peer, now);
    }

    private void passOnNeighbors(long now) {
        Map<RouterId, Adjacency> current = neighborhood.adjacencies(now);
        if (!Objects.equals(current, neighbors)) {
            protocol.neighborsChanged(current, now);
            idWatch.hasNeighbors(now);
        }
        neighbors = current;
    }

    @Override
    public List<Action> poll(long now) {
        if (!stopped) {
            outbox.advance(now);
            neighborhood.pollLinks(now);
            passOnNeighbors(now);
            if (resumption != null && resumption.poll(now)) {
                resumption = null;
                outbox.act(new Action.Resumed());
            }
            do {
                passOnNeighbors(now);
                protocol.poll(resumption == null || !resumption.isListening(), now);
            } while (neighborhood.reconsiderLinks(now));
            lossRelay.poll(protocol, now);
            idWatch.poll(protocol.routerCount(), now);
            neighborhood.pollHellos(now);
        }
        return outbox.drain();
    }

    private final class ForLinks implements Routing {
        @Override
        public List<Message> helloFields(String interfaceName, long now) {
            List<Message> fields = new ArrayList<>(protocol.helloFields(interfaceName, now));
            if (resumption != null) {
                fields.add(new LinkMessage.Resuming());
            }
            return fields;
        }

        @Override
        public List<Message> version() {
            ReportExchange<?> exchange = protocol.exchange();
            return exchange == null ? List.of() : List.of(exchange.publisher().version());
        }

        @Override
        public News takeNews(String interfaceName, int roomBytes, boolean isLossy) {
            ReportExchange<?> exchange = protocol.exchange();
            return exchange == null ? News.NONE : exchange.takeNews(interfaceName, roomBytes, isLossy);
        }

        @Override
        public int distanceTo(RouterId router) {
            return protocol.distanceTo(router);
        }

        @Override
        public boolean daemonsForward() {
            return mode.encapsulates();
        }
    }

    @Override
    public long nextWakeMillis() {
        long own = Math.min(idWatch.nextWake(), resumption == null ? NEVER : resumption.nextWake());
        return stopped ? NEVER : Math.min(own, Math.min(neighborhood.nextWake(), protocol.nextWake()));
    }

    @Override
    public RouterStatus status(long now) {
        List<Mismatch> mismatches = outbox.mismatches().recent(now);
        boolean duplicateId = protocol.seesOwnIdElsewhere(now)
                || mismatches.stream()
                        .map(Mismatch::kind)
                        .anyMatch(kind -> kind == Mismatch.Kind.DUPLICATE_ID || kind == Mismatch.Kind.TWIN_NEIGHBORS);
        Map<Peer, NeighborStatus> links = new LinkedHashMap<>();
        neighborhood.status(now).forEach(link -> links.put(link.peer(), link));
        if (oneWay != null) {
            oneWay.sendOnlyLinks(now).forEach(link -> links.put(link.peer(), link));
        }
        return new RouterStatus(
                header.sender(),
                announced,
                List.copyOf(links.values()),
                protocol.routeCount(),
                duplicateId,
                mismatches,
                outbox.tally().snapshot());
    }

    @Override
    public List<RouteStatus> routes() {
        return protocol.routes();
    }

    @Override
    public Topology topology() {
        return protocol.topology();
    }
}
