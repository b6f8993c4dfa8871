package org.starmesh.core.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.PacketType;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Topology;
import org.starmesh.core.link.Adjacency;
import org.starmesh.core.link.LinkMessage;
import org.starmesh.core.link.Neighborhood;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Message;

/** Decodes datagrams, and passes each event to link sensing and then to the mode. */
public final class Engine<M extends Message> implements Router {
    private static final long ALARM_MILLIS = 120_000;

    private final Header header;
    private final Outbox outbox;
    private final Neighborhood neighborhood;
    private final Protocol<M> protocol;
    private final LossRelay lossRelay;
    private Map<RouterId, Adjacency> neighbors = Map.of();
    private List<Prefix> announced = List.of();
    private long twinHeardAt = -NEVER;
    private boolean stopped;

    public Engine(Header header, Outbox outbox, Neighborhood neighborhood, Protocol<M> protocol) {
        this.header = header;
        this.outbox = outbox;
        this.neighborhood = neighborhood;
        this.protocol = protocol;
        lossRelay = new LossRelay(header.sender(), outbox, neighborhood);
    }

    @Override
    public void handle(Event event, long now) {
        if (stopped) {
            return;
        }
        if (event instanceof Event.Datagram datagram) {
            receive(datagram, now);
        } else if (event instanceof Event.InterfaceUp up) {
            neighborhood.interfaceUp(up.meshInterface(), now);
        } else if (event instanceof Event.InterfaceDown down) {
            neighborhood.interfaceDown(down.interfaceName(), now);
        } else if (event instanceof Event.Announce announce) {
            announced = announce.prefixes().stream()
                    .filter(Prefix::isRoutable)
                    .sorted()
                    .toList();
            protocol.announce(announced, now);
        } else if (event instanceof Event.Stop) {
            stopped = true;
            neighborhood.sayGoodbye(now);
            protocol.stop();
        } else {
            observe(event, now);
        }
    }

    private void observe(Event event, long now) {
        neighborhood.observe(event, now);
        if (event instanceof Event.DataReceived data) {
            Adjacency from = neighborAt(data.from(), now);
            if (from != null) {
                protocol.dataReceived(from, data.destination(), now);
            }
        }
    }

    private void receive(Event.Datagram datagram, long now) {
        if (!neighborhood.hasInterface(datagram.from().interfaceName())) {
            return;
        }
        byte[] bytes = new byte[datagram.payload().remaining()];
        datagram.payload().duplicate().get(bytes);
        try {
            accept(datagram.from(), bytes, now).ifPresent(outbox.tally()::dropped);
        } catch (MalformedException malformed) {
            outbox.tally().dropped(DropReason.MALFORMED);
            outbox.warn(
                    "malformed",
                    () -> "dropped a malformed datagram from " + datagram.from() + " (" + malformed.getMessage()
                            + "); more of them are only counted",
                    now);
        }
    }

    /** Decodes all of the datagram before acting on any of it. */
    private Optional<DropReason> accept(Peer from, byte[] bytes, long now) throws MalformedException {
        ByteReader in = new ByteReader(bytes);
        int version = Header.readVersion(in);
        if (version != Header.VERSION) {
            outbox.warn(
                    "version",
                    () -> "ignoring " + from + ": it speaks wire format " + version + ", this node " + Header.VERSION,
                    now);
            return Optional.of(DropReason.VERSION);
        }
        Header theirs = Header.read(in);
        if (theirs.mode() != header.mode()) {
            outbox.warn(
                    "mode", () -> "ignoring " + from + ": it runs another mode. Use one --mode on every node.", now);
            return Optional.of(DropReason.MODE);
        }
        List<LinkMessage> linkMessages = new ArrayList<>();
        List<M> modeMessages = new ArrayList<>();
        PacketType packetType = PacketType.HELLO;
        do {
            int type = in.u8();
            ByteReader value = in.tlvValue();
            LinkMessage linkMessage = LinkMessage.read(type, value);
            M modeMessage = linkMessage == null ? protocol.decode(theirs.sender(), type, value) : null;
            if (linkMessage != null) {
                linkMessages.add(linkMessage);
                packetType = Outbox.typeWith(packetType, linkMessage);
            } else if (modeMessage != null) {
                modeMessages.add(modeMessage);
                packetType = Outbox.typeWith(packetType, modeMessage);
            }
        } while (in.hasMore());

        Optional<DropReason> dropped = theirs.sender().equals(header.sender())
                ? Optional.of(refuseOwnId(from, theirs, now))
                : neighborhood.receive(from, theirs, linkMessages, now);
        if (dropped.isEmpty()) {
            outbox.tally().received(packetType, bytes.length);
            Adjacency neighbor = neighborAt(from, now);
            if (neighbor != null) {
                modeMessages.forEach(message -> protocol.receive(neighbor, message, now));
                for (LinkMessage message : linkMessages) {
                    if (message instanceof LinkMessage.LossNotice notice) {
                        lossRelay.receive(notice, now);
                    }
                }
            }
        }
        return dropped;
    }

    private DropReason refuseOwnId(Peer from, Header theirs, long now) {
        if (theirs.session() == header.session()) {
            outbox.warn(
                    "own",
                    () -> "this node hears itself as " + from + ": two of its interfaces share a channel or a bridge",
                    now);
            return DropReason.OWN;
        }
        twinHeardAt = now;
        outbox.warn(
                "twin",
                () -> from + " has this node's router id, " + header.sender() + ". Give each node its own address.",
                now);
        return DropReason.DUPLICATE_ID;
    }

    private @Nullable Adjacency neighborAt(Peer peer, long now) {
        passOnNeighbors(now);
        return neighborhood.adjacencyAt(peer, now);
    }

    private void passOnNeighbors(long now) {
        Map<RouterId, Adjacency> current = neighborhood.adjacencies(now);
        if (!current.equals(neighbors)) {
            protocol.neighborsChanged(current, now);
        }
        neighbors = current;
    }

    @Override
    public List<Action> poll(long now) {
        if (!stopped) {
            neighborhood.pollLinks(now);
            passOnNeighbors(now);
            protocol.poll(now);
            lossRelay.poll(protocol, now);
            neighborhood.pollHellos(protocol::helloFields, now);
        }
        return outbox.drain();
    }

    @Override
    public long nextWakeMillis() {
        return stopped ? NEVER : Math.min(neighborhood.nextWake(), protocol.nextWake());
    }

    @Override
    public RouterStatus status(long now) {
        boolean duplicateId = now - twinHeardAt < ALARM_MILLIS
                || neighborhood.duplicate(now).isPresent()
                || protocol.seesOwnIdElsewhere(now);
        return new RouterStatus(
                header.sender(),
                announced,
                neighborhood.status(now),
                protocol.routeCount(),
                duplicateId,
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
