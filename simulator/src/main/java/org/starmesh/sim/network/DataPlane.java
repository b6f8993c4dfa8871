package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;

/** Forwards data by the kernels' tables. A packet without a route goes to the node's router, if its mode is on demand. */
public final class DataPlane {
    private static final int ETHERNET_HEADER_BYTES = 14;
    /** A router drops some packets without an action. No router holds a packet this long, so it can be forgotten. */
    private static final long FORGET_MILLIS = 2 * Constant.DISCOVERY_QUEUE_TIME.most();

    private final Scheduler clock;
    private final MacLayer mac;
    private final TrafficObserver observer;
    /** The packets that are in a router's hands, by number, the oldest first. An encapsulated packet is one of them. */
    private final Map<Long, DataPacket> held = new LinkedHashMap<>();

    private long packets;
    private long loopedPackets;

    DataPlane(Scheduler clock, MacLayer mac, TrafficObserver observer) {
        this.clock = clock;
        this.mac = mac;
        this.observer = observer;
    }

    /** How many packets have come to some node twice. */
    public long loopedPackets() {
        return loopedPackets;
    }

    /** The size includes the IP header. If the packet arrives, {@code onArrival} is given the number of its hops. */
    public DataPacket newPacket(SimulatedNode from, Address destination, int bytes, IntConsumer onArrival) {
        return new DataPacket(packets++, clock.now(), from, destination, bytes, new ArrayList<>(), onArrival);
    }

    public void send(DataPacket packet) {
        route(packet.trail.get(0), packet);
    }

    /** Carries a router's datagram as data, and hands it to the router of the node where it arrives. */
    void sendRouted(SimulatedNode from, Action.SendRouted action) {
        observer.datagramSent(from, action.payload());
        List<SimulatedNode> trail = new ArrayList<>();
        DataPacket packet = new DataPacket(
                packets++,
                clock.now(),
                from,
                action.to(),
                DataPacket.HEADER_BYTES + action.payload().remaining(),
                trail,
                hops -> trail.get(hops).receive(new Event.Routed(action.payload())));
        send(packet);
    }

    private void route(SimulatedNode at, DataPacket packet) {
        if (at.addressing.isLocal(packet.destination)) {
            packet.onArrival.accept(packet.hops());
            return;
        }
        Route route = at.lookUp(packet.destination);
        if (route != null && at.table.endWatch(route.prefix())) {
            at.receive(new Event.RouteUsed(route.prefix(), packet.source));
        }
        if (packet.hops() == DataPacket.TTL) {
            return;
        }
        if (route != null) {
            transmit(at, KernelTable.chooseNextHop(route, packet.number), packet);
        } else if (at.addressing.caughtPrefixes().stream().anyMatch(prefix -> prefix.contains(packet.destination))) {
            forgetOldPackets();
            held.put(packet.number, packet);
            at.receive(new Event.Unrouted(packet.toBytes()));
        }
    }

    private void forgetOldPackets() {
        Iterator<DataPacket> oldest = held.values().iterator();
        while (oldest.hasNext() && clock.now() - oldest.next().createdAt > FORGET_MILLIS) {
            oldest.remove();
        }
    }

    private void transmit(SimulatedNode from, Peer to, DataPacket packet) {
        mac.sendData(from, to, packet.destination, ETHERNET_HEADER_BYTES + packet.bytes, link -> {
            visit(link.to.node, packet);
            route(link.to.node, packet);
        });
    }

    private void visit(SimulatedNode node, DataPacket packet) {
        if (!packet.hasLooped && packet.trail.contains(node)) {
            packet.hasLooped = true;
            loopedPackets++;
        }
        packet.trail.add(node);
    }

    void release(SimulatedNode at, ByteBuffer bytes, Peer nextHop) {
        takeBack(bytes).ifPresent(packet -> transmit(at, nextHop, packet));
    }

    /** The packet is lost. The ICMP error that its sender would get is not simulated. */
    void reject(ByteBuffer bytes) {
        held.remove(DataPacket.numberIn(bytes));
    }

    void deliver(SimulatedNode at, ByteBuffer bytes) {
        takeBack(bytes).ifPresent(packet -> route(at, packet));
    }

    private Optional<DataPacket> takeBack(ByteBuffer bytes) {
        return Optional.ofNullable(held.remove(DataPacket.numberIn(bytes)));
    }

    void encapsulate(SimulatedNode from, Action.Encapsulate action) {
        observer.encapsulatedSent(from, action);
        ByteBuffer datagram = join(action);
        // STARA's delay probes have a header and no packet.
        DataPacket packet = action.packet().hasRemaining() ? held.get(DataPacket.numberIn(datagram)) : null;
        Address receiver = action.to().address();
        mac.sendData(from, action.to(), receiver, MacLayer.UDP_HEADERS_BYTES + datagram.remaining(), link -> {
            if (packet != null) {
                visit(link.to.node, packet);
            }
            link.to.node.receive(new Event.Encapsulated(link.senderOfFrameTo(receiver), datagram));
        });
    }

    /** The datagram as it is on the wire: the header, then the packet. */
    static ByteBuffer join(Action.Encapsulate action) {
        return ByteBuffer.allocate(action.header().remaining() + action.packet().remaining())
                .put(action.header().duplicate())
                .put(action.packet().duplicate())
                .flip();
    }
}
