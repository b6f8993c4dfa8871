package org.starmesh.sim.measure;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.starmesh.core.Action;
import org.starmesh.core.Counters;
import org.starmesh.core.PacketType;
import org.starmesh.core.exchange.ReportMessage;
import org.starmesh.core.link.message.LinkMessage;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.core.wire.MalformedException;
import org.starmesh.core.wire.Tlv;
import org.starmesh.sim.network.MacLayer;
import org.starmesh.sim.network.SimulatedNode;
import org.starmesh.sim.network.TrafficObserver;

/** Counts the control traffic of a whole network, from its start. */
public final class OverheadMeter implements TrafficObserver {
    private long bytes;
    private long probes;
    private long greetings;
    /** What routers that no longer run had counted. */
    private Overhead ofEndedRouters = Overhead.NONE;

    @Override
    public void datagramSent(SimulatedNode from, ByteBuffer payload) {
        bytes += MacLayer.UDP_HEADERS_BYTES + payload.remaining();
        greetings += onlyGreets(payload) ? 1 : 0;
    }

    @Override
    public void probeSent() {
        probes++;
        bytes += MacLayer.ARP_FRAME_BYTES;
    }

    /** A datagram without a packet is a delay probe, and so is control traffic. */
    @Override
    public void encapsulatedSent(SimulatedNode from, Action.Encapsulate datagram) {
        if (!datagram.packet().hasRemaining()) {
            bytes += MacLayer.UDP_HEADERS_BYTES + datagram.header().remaining();
        }
    }

    /** Must be called before the node's router ends, since its counters end with it. */
    public void keepCountersOf(SimulatedNode node) {
        ofEndedRouters = ofEndedRouters.plus(countedBy(node));
    }

    public Overhead total(List<SimulatedNode> nodes) {
        Overhead observed = new Overhead(0, 0, greetings, probes, bytes);
        return nodes.stream().map(OverheadMeter::countedBy).reduce(observed.plus(ofEndedRouters), Overhead::plus);
    }

    /** Only the router knows which of its datagrams are hellos. */
    private static Overhead countedBy(SimulatedNode node) {
        if (!node.isRunning()) {
            return Overhead.NONE;
        }
        Map<PacketType, Counters.Traffic> sent = node.status().counters().sent();
        long all = sent.values().stream().mapToLong(Counters.Traffic::packets).sum();
        return new Overhead(
                all, Objects.requireNonNull(sent.get(PacketType.HELLO)).packets(), 0, 0, 0);
    }

    /** Whether the datagram has a greeting, and neither routing information nor a loss notice. */
    private static boolean onlyGreets(ByteBuffer payload) {
        try {
            ByteReader in = new ByteReader(ByteReader.copyOf(payload));
            Header.readVersion(in);
            Header.read(in);
            boolean greets = false;
            for (Tlv tlv : Tlv.readAll(in)) {
                if (tlv.type() > ReportMessage.VERSION || tlv.type() == LinkMessage.LOSS_NOTICE) {
                    return false;
                }
                greets |= tlv.type() == LinkMessage.GREETING || tlv.type() == LinkMessage.GREETINGS;
            }
            return greets;
        } catch (MalformedException e) {
            throw new IllegalStateException("a router has sent a malformed datagram", e);
        }
    }
}
