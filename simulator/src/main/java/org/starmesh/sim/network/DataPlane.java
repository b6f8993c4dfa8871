package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Constant;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;

/** What the kernels do with data: they forward it by their tables, and hand the rest to a router that wants it. */
public final class DataPlane {
    private static final int ETHERNET_BYTES = 14;
    /** Longer than any router holds a packet. */
    private static final long FORGET_MILLIS = 2 * Constant.DISCOVERY_QUEUE_TIME.most();

    private final Scheduler clock;
    private final MacLayer air;
    /** The packets that have been handed to a router, the oldest first. */
    private final Map<Long, DataPacket> lent = new LinkedHashMap<>();

    private BiConsumer<SimulatedNode, ByteBuffer> listener = (_node, _datagram) -> {};
    private long sent;
    private long expiredPackets;
    private long loopedPackets;

    DataPlane(Scheduler clock, MacLayer air) {
        this.clock = clock;
        this.air = air;
    }

    /** Shows the listener every encapsulated packet as it is sent. */
    public void listen(BiConsumer<SimulatedNode, ByteBuffer> onDatagram) {
        listener = onDatagram;
    }

    /** Packets that ran out of hops. */
    public long expiredPackets() {
        return expiredPackets;
    }

    /** Packets that came to some node twice. */
    public long loopedPackets() {
        return loopedPackets;
    }

    public DataPacket send(SimulatedNode from, Address destination, DataPacket.Fate fate) {
        return send(from, destination, DataPacket.USUAL_BYTES, fate);
    }

    public DataPacket send(SimulatedNode from, Address destination, int bytes, DataPacket.Fate fate) {
        DataPacket packet = new DataPacket(sent++, clock.now(), from, destination, bytes, fate);
        route(from, packet);
        return packet;
    }

    private void route(SimulatedNode at, DataPacket packet) {
        if (at.delivers(packet.destination)) {
            packet.fate.arrived(packet.hops());
            return;
        }
        Peer next = at.routePacket(packet);
        if (packet.hops() == DataPacket.TTL) {
            expiredPackets++;
        } else if (next != null) {
            transmit(at, next, packet);
        } else if (at.discovers(packet.destination)) {
            for (Iterator<DataPacket> oldest = lent.values().iterator();
                    oldest.hasNext() && clock.now() - oldest.next().sentAt > FORGET_MILLIS; ) {
                oldest.remove();
            }
            lent.put(packet.number, packet);
            at.receive(new Event.Unrouted(packet.toBytes()));
        }
    }

    private void transmit(SimulatedNode from, Peer to, DataPacket packet) {
        air.data(from, to, packet.destination, ETHERNET_BYTES + packet.size, reach -> {
            visit(reach.to.node, packet);
            route(reach.to.node, packet);
        });
    }

    private void visit(SimulatedNode node, DataPacket packet) {
        if (!packet.hasLooped && packet.trail.contains(node)) {
            packet.hasLooped = true;
            loopedPackets++;
        }
        packet.trail.add(node);
    }

    /** Returns false for an action that is not about data. */
    boolean perform(SimulatedNode at, Action action) {
        if (action instanceof Action.Release release) {
            takeBack(release.packet(), packet -> transmit(at, release.nextHop(), packet));
        } else if (action instanceof Action.Reject reject) {
            takeBack(reject.packet(), packet -> packet.fate.rejected());
        } else if (action instanceof Action.Deliver deliver) {
            takeBack(deliver.packet(), packet -> route(at, packet));
        } else if (action instanceof Action.Encapsulate data) {
            encapsulate(at, data);
        } else {
            return false;
        }
        return true;
    }

    private void takeBack(ByteBuffer bytes, Consumer<DataPacket> then) {
        Optional.ofNullable(lent.remove(DataPacket.numberIn(bytes))).ifPresent(then);
    }

    private void encapsulate(SimulatedNode from, Action.Encapsulate data) {
        ByteBuffer datagram = ByteBuffer.allocate(
                        data.header().remaining() + data.packet().remaining())
                .put(data.header().duplicate())
                .put(data.packet().duplicate())
                .flip();
        listener.accept(from, datagram.duplicate());
        boolean isProbe = !data.packet().hasRemaining();
        if (isProbe) {
            air.countAsControl(datagram);
        }
        DataPacket packet = isProbe ? null : lent.get(DataPacket.numberIn(datagram));
        air.data(from, data.to(), data.to().address(), MacLayer.UDP_FRAME_BYTES + datagram.remaining(), reach -> {
            if (packet != null) {
                visit(reach.to.node, packet);
            }
            reach.to.node.receive(
                    new Event.Encapsulated(reach.source(data.to().address().isIpv4()), datagram));
        });
    }
}
