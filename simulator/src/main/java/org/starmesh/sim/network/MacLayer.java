package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;

/** Puts a node's frames on the medium, and gives the routers at both ends the events that the daemon's sockets and sensors would. */
public final class MacLayer {
    /** The Ethernet, IPv4 and UDP headers. */
    public static final int UDP_HEADERS_BYTES = 42;

    public static final int ARP_FRAME_BYTES = 42;

    /** How often the station counters are read for a neighbor that is heard, but gets no data. */
    private static final long IDLE_STATION_READ_MILLIS = 1000;

    private final Scheduler clock;
    private final Medium medium;
    private final TrafficObserver observer;

    MacLayer(Scheduler clock, Medium medium, TrafficObserver observer) {
        this.clock = clock;
        this.medium = medium;
        this.observer = observer;
    }

    void broadcast(SimulatedInterface from, Address source, ByteBuffer payload) {
        observer.datagramSent(from.node, payload);
        medium.broadcast(
                from,
                UDP_HEADERS_BYTES + payload.remaining(),
                link -> receiveDatagram(link, new Peer(link.to.name, source), payload));
    }

    void unicast(SimulatedNode from, Peer to, ByteBuffer payload) {
        observer.datagramSent(from, payload);
        DirectedLink link = from.linkTo(to);
        if (link != null) {
            medium.unicast(
                    link,
                    UDP_HEADERS_BYTES + payload.remaining(),
                    false,
                    () -> receiveDatagram(link, link.senderOfFrameTo(to.address()), payload));
        }
    }

    private void receiveDatagram(DirectedLink link, Peer sender, ByteBuffer payload) {
        link.to.node.receive(new Event.Datagram(sender, payload, OptionalLong.of(clock.micros())));
        if (clock.now() - link.reverse.stationReadAt >= IDLE_STATION_READ_MILLIS) {
            readStation(link.reverse, sender);
        }
    }

    /** The peer's kernel answers, whether or not a router runs there. */
    void probe(SimulatedNode from, Peer to) {
        observer.probeSent();
        DirectedLink link = from.linkTo(to);
        if (link != null) {
            medium.unicast(link, ARP_FRAME_BYTES, false, () -> {
                observer.probeSent();
                medium.unicast(link.reverse, ARP_FRAME_BYTES, false, () -> from.receive(new Event.ProbeAnswered(to)));
            });
        }
    }

    /** Carries one data frame to the peer. Both routers get a sample of it, unless they have just had one. */
    void sendData(SimulatedNode from, Peer to, Address destination, int bytes, Consumer<DirectedLink> onArrival) {
        DirectedLink link = from.linkTo(to);
        if (link == null) {
            return;
        }
        medium.unicast(link, bytes, true, () -> {
            if (clock.now() - link.receivedSampledAt >= Event.DATA_SAMPLE_MILLIS) {
                link.receivedSampledAt = clock.now();
                link.to.node.receive(new Event.DataReceived(link.senderOfFrameTo(to.address()), destination));
                reportIfLarge(link.to, bytes);
            }
            onArrival.accept(link);
        });
        if (clock.now() - link.sentSampledAt >= Event.DATA_SAMPLE_MILLIS) {
            link.sentSampledAt = clock.now();
            from.receive(new Event.DataSent(to));
            reportIfLarge(link.from, bytes);
            readStation(link, to);
        }
    }

    private void readStation(DirectedLink link, Peer station) {
        Optional<StationCounters> counters = medium.stationCounters(link);
        if (counters.isPresent()) {
            link.stationReadAt = clock.now();
            link.from.node.receive(new Event.StationRead(station, counters.get()));
        }
    }

    private static void reportIfLarge(SimulatedInterface on, int bytes) {
        if (bytes >= Event.LargePacket.MIN_BYTES) {
            on.node.receive(new Event.LargePacket(on.name));
        }
    }
}
