package org.starmesh.core.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.Capacity;
import org.starmesh.core.Cost;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Mismatch;
import org.starmesh.core.Nameplate;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteExplanation;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Settings;
import org.starmesh.core.Topology;
import org.starmesh.core.auth.Authenticator;
import org.starmesh.core.auth.Signatures;
import org.starmesh.core.dispatch.EventHandler;
import org.starmesh.core.exchange.ReportExchange;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.explain.Verdicts;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.link.RoutingLayer;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.link.message.PrefixClaim;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.prefix.OwnPrefixes;
import org.starmesh.core.speed.TrainMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.Message;

/** The {@link Router} of every mode: passes each event to link sensing and then to the mode's {@link Protocol}. */
public final class Engine implements Router {
    private final ModeDefinition mode;
    private final Header header;
    private final EventHandler events = new Events();
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Authenticator authenticator;
    private final Protocol protocol;
    /** The protocol again, or null if the mode does not use one-way links. */
    private final @Nullable OneWayProtocol oneWay;

    private final DatagramValidator validator;
    private final LossNoticeRelay lossNotices;
    private final DuplicateIdDetector duplicateIds;
    private final RivalDetector rivals;
    private final InquiryLayer inquiries;

    /** Null unless the router is resuming after a restart. */
    private @Nullable Resumption resumption;

    private Map<RouterId, Adjacency> neighbors = Map.of();
    private OwnPrefixes announced = OwnPrefixes.NONE;
    private Settings settings;
    private boolean stopped;

    public Engine(ModeDefinition mode, Settings settings, RandomGenerator random) {
        this.mode = mode;
        this.settings = settings;
        header = new Header(mode.wireNumber(), settings.id(), random.nextInt());
        Signatures signatures = new Signatures();
        outbox = new Outbox(header, signatures, settings.capacity());
        neighborhood = new Neighborhood(settings.id(), new RoutingForLinks(), outbox, random);
        authenticator = new Authenticator(signatures, outbox, random);
        protocol = mode.newProtocol(settings, outbox, neighborhood, random);
        oneWay = protocol instanceof OneWayProtocol itself ? itself : null;
        validator = new DatagramValidator(header, outbox, authenticator, mode, oneWay != null);
        lossNotices = new LossNoticeRelay(settings.id(), outbox, neighborhood);
        duplicateIds = new DuplicateIdDetector(header, outbox, neighborhood, random);
        rivals = new RivalDetector(settings.id(), outbox, neighborhood, random);
        inquiries = new InquiryLayer(mode, protocol, settings, outbox, neighborhood, random);
        resumption = settings.inheritedNextHops().isEmpty()
                ? null
                : new Resumption(settings.inheritedNextHops(), neighborhood, protocol, outbox);
        configure(settings, 0);
        if (resumption == null) {
            outbox.act(new Action.Resumed());
        }
    }

    private void configure(Settings changed, long now) {
        settings = changed;
        neighborhood.configure(settings, now);
        authenticator.use(settings.keyring());
        outbox.setDiagnostics(settings.wantsDiagnostics());
        protocol.configure(settings);
        inquiries.configure(settings, now);
        claimPrefixes(now);
    }

    /** A proactive mode knows every announcer, and needs no claims. */
    private void claimPrefixes(long now) {
        if (mode.isOnDemand()) {
            rivals.announce(announced.all(), settings, now);
        }
    }

    @Override
    public void handle(Event event, long now) {
        if (!stopped) {
            outbox.advance(now);
            EventHandler.dispatch(event, now, events);
        }
    }

    private final class Events implements EventHandler {
        @Override
        public void interfaceUp(Event.InterfaceUp event, long now) {
            neighborhood.interfaceUp(event.meshInterface(), now);
        }

        @Override
        public void interfaceDown(Event.InterfaceDown event, long now) {
            neighborhood.interfaceDown(event.interfaceName(), now);
        }

        @Override
        public void linkAddress(Event.LinkAddress event, long now) {
            if (oneWay != null) {
                oneWay.linkAddress(event.interfaceName(), event.mac());
            }
        }

        @Override
        public void announce(Event.Announce event, long now) {
            Map<Prefix, Cost> free = new HashMap<>();
            event.prefixes().forEach(prefix -> free.put(prefix, OwnPrefixes.FREE));
            changeAnnounced(OwnPrefixes.NONE, free, Set.of(), now);
        }

        @Override
        public void announceChange(Event.AnnounceChange event, long now) {
            changeAnnounced(announced, event.announced(), event.withdrawn(), now);
        }

        @Override
        public void datagram(Event.Datagram event, long now) {
            receive(event, now);
        }

        @Override
        public void dataSent(Event.DataSent event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void dataReceived(Event.DataReceived event, long now) {
            neighborhood.observe(event, now);
            Adjacency from = syncAndFindNeighbor(event.from(), now);
            if (from != null) {
                protocol.dataReceived(from, event.destination(), now);
            }
        }

        @Override
        public void largePacket(Event.LargePacket event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void unrouted(Event.Unrouted event, long now) {
            protocol.unrouted(event.packet(), now);
        }

        @Override
        public void encapsulated(Event.Encapsulated event, long now) {
            protocol.encapsulated(event.from(), syncAndFindNeighbor(event.from(), now), event.datagram(), now);
        }

        @Override
        public void routeUsed(Event.RouteUsed event, long now) {
            protocol.routeUsed(event, now);
        }

        @Override
        public void probeAnswered(Event.ProbeAnswered event, long now) {
            neighborhood.observe(event, now);
            if (resumption != null) {
                resumption.probeAnswered(event.from(), now);
            }
        }

        @Override
        public void stationRead(Event.StationRead event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void stationReported(Event.StationReported event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void stationAlarm(Event.StationAlarm event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void resolutionFailed(Event.ResolutionFailed event, long now) {
            neighborhood.observe(event, now);
        }

        @Override
        public void startSurvey(Event.StartSurvey event, long now) {
            inquiries.waves(now).startSurvey(event.scope());
        }

        @Override
        public void startTrace(Event.StartTrace event, long now) {
            inquiries.waves(now).startTrace(event.destination());
        }

        @Override
        public void examined(Event.Examined event, long now) {
            inquiries.waves(now).examined(event);
        }

        @Override
        public void lookedUp(Event.LookedUp event, long now) {
            inquiries.waves(now).lookedUp(event, now);
        }

        @Override
        public void routed(Event.Routed event, long now) {
            DatagramValidator.Routed routed = validator.admitRouted(ByteReader.copyOf(event.payload()));
            if (routed != null) {
                inquiries.waves(now).receiveRouted(routed.sender(), routed.envelope(), routed.messages(), now);
            }
        }

        @Override
        public void reconfigure(Event.Reconfigure event, long now) {
            configure(event.settings(), now);
        }

        @Override
        public void suspend(Event.Suspend event, long now) {
            stopped = true;
            neighborhood.announceRestart();
            protocol.stop(true);
        }

        @Override
        public void stop(Event.Stop event, long now) {
            stopped = true;
            neighborhood.sayGoodbye(now);
            protocol.stop(false);
            rivals.stop();
        }
    }

    private void changeAnnounced(OwnPrefixes base, Map<Prefix, Cost> added, Set<Prefix> withdrawn, long now) {
        announced = base.with(
                mode.isOnDemand() ? OwnPrefixes.withoutCostsAndSources(added) : added,
                withdrawn,
                () -> outbox.refuse("our own prefixes", Capacity.FULL.prefixes() + " prefixes", now));
        protocol.announce(announced, now);
        inquiries.announce(announced);
        claimPrefixes(now);
    }

    private void receive(Event.Datagram datagram, long now) {
        Peer from = datagram.from();
        MeshInterface on = neighborhood.meshInterface(from.interfaceName());
        byte[] bytes = ByteReader.copyOf(datagram.payload());
        DatagramValidator.Admitted admitted = on == null ? null : validator.admit(from, on, bytes, now);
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
        Adjacency neighbor = syncAndFindNeighbor(from, now);
        if (neighbor == null) {
            overhear(from, admitted, now);
            return;
        }
        if (resumption != null && admitted.type() == PacketType.UPDATE) {
            boolean isFragment = admitted.modeMessages().stream().anyMatch(ReportMessage.Fragment.class::isInstance);
            resumption.updateArrived(isFragment ? bytes.length : 0, now);
        }
        admitted.modeMessages().forEach(message -> protocol.receive(neighbor, message, now));
        admitted.inquiryMessages().forEach(message -> inquiries.receive(neighbor.router(), from, message, now));
        for (LinkMessage message : admitted.linkMessages()) {
            if (message instanceof LinkMessage.LossNotice notice) {
                lossNotices.receive(notice, now);
            } else if (message instanceof LinkMessage.Alarm alarm) {
                neighborhood.receiveAlarm(alarm.lost(), now);
            } else if (message instanceof LinkMessage.Claims claims) {
                for (LinkMessage.Claim claim : claims.claims()) {
                    duplicateIds.receive(from, claim, now);
                    inquiries.names().heardOf(claim.router(), now);
                }
            } else if (message instanceof PrefixClaim claim && mode.isOnDemand()) {
                rivals.receive(claim, now);
            } else if (message instanceof LinkMessage.Resuming && resumption != null) {
                resumption.noteResumingNeighbor();
            }
        }
    }

    /** Hands over messages from a peer whose link is not up. Only a mode with one-way links takes them. */
    private void overhear(Peer from, DatagramValidator.Admitted admitted, long now) {
        if (oneWay != null
                && !settings.blockedNeighbors().contains(admitted.header().sender())
                && !neighborhood.isBlocked(from)) {
            oneWay.overheard(from, admitted.header().sender(), admitted.modeMessages(), now);
        }
    }

    private @Nullable Adjacency syncAndFindNeighbor(Peer peer, long now) {
        syncNeighbors(now);
        return neighborhood.adjacencyAt(peer, now);
    }

    /**
     * Tells the protocol of any change of the neighbors, so that it never gets a message from one that it does not
     * know.
     */
    private void syncNeighbors(long now) {
        Map<RouterId, Adjacency> current = neighborhood.adjacencies(now);
        if (!Objects.equals(current, neighbors)) {
            protocol.neighborsChanged(current, now);
            duplicateIds.neighborsChanged(now);
            inquiries.neighborsChanged(neighbors, current, now);
            if (neighbors.isEmpty() && mode.isOnDemand()) {
                rivals.joined(now);
            }
        }
        neighbors = current;
    }

    @Override
    public List<Action> poll(long now) {
        if (!stopped) {
            outbox.advance(now);
            neighborhood.pollLinks(now);
            syncNeighbors(now);
            if (resumption != null && resumption.poll(now)) {
                resumption = null;
                outbox.act(new Action.Resumed());
            }
            do {
                syncNeighbors(now);
                protocol.poll(resumption == null || !resumption.isListening(), now);
            } while (neighborhood.reconsiderLinks(now));
            lossNotices.poll(protocol, now);
            duplicateIds.poll(protocol.routerCount(), now);
            rivals.poll(now);
            inquiries.poll(now);
            neighborhood.pollHellos(now);
        }
        return outbox.drain();
    }

    /** What link sensing may ask of the mode. */
    private final class RoutingForLinks implements RoutingLayer {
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
        public Updates takeUpdates(String interfaceName, int roomBytes, boolean isLossy) {
            ReportExchange<?> exchange = protocol.exchange();
            return exchange == null ? Updates.NONE : exchange.takeUpdates(interfaceName, roomBytes, isLossy);
        }

        @Override
        public List<Message> takeFillers(String interfaceName, int roomBytes, long now) {
            return inquiries.names().take(interfaceName, roomBytes, now);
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
        long own = Math.min(
                Math.min(duplicateIds.nextWake(), rivals.nextWake()),
                Math.min(inquiries.nextWake(), resumption == null ? NEVER : resumption.nextWake()));
        return stopped ? NEVER : Math.min(own, Math.min(neighborhood.nextWake(), protocol.nextWake()));
    }

    @Override
    public RouterStatus status(long now) {
        List<Mismatch> mismatches = outbox.mismatches().recent(now);
        boolean duplicateId = protocol.seesOwnIdElsewhere(now)
                || mismatches.stream()
                        .map(Mismatch::kind)
                        .anyMatch(kind -> kind == Mismatch.Kind.DUPLICATE_ID || kind == Mismatch.Kind.TWIN_NEIGHBORS);
        return new RouterStatus(
                header.sender(),
                announced.all(),
                protocol.links(neighborhood, now),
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
    public Map<Prefix, RouteReason> refused() {
        return protocol.refused();
    }

    @Override
    public Optional<RouteExplanation> explain(Prefix prefix) {
        return protocol.explain(prefix)
                .or(() -> Optional.of(Verdicts.local(prefix, settings.id()))
                        .filter(_local -> announced.all().has(prefix)));
    }

    @Override
    public Topology topology() {
        return protocol.topology();
    }

    @Override
    public Map<RouterId, Nameplate> nameplates() {
        return inquiries.names().nameplates();
    }
}
