package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntConsumer;
import org.starmesh.core.Address;

/** One packet of data on its way. */
public final class DataPacket {
    /** The IP and UDP headers. */
    public static final int HEADER_BYTES = 28;

    static final int TTL = 64;

    /** Unique in the network. It identifies the packet when a router hands back its bytes. */
    final long number;

    final long createdAt;
    final Address source;
    final Address destination;
    final int bytes;
    /** Is given the number of hops. It is never called for a packet that is lost. */
    final IntConsumer onArrival;
    /** The nodes from the source to where the packet is now. */
    final List<SimulatedNode> trail;

    boolean hasLooped;

    DataPacket(
            long number,
            long createdAt,
            SimulatedNode from,
            Address destination,
            int bytes,
            List<SimulatedNode> trail,
            IntConsumer onArrival) {
        this.trail = trail;
        this.number = number;
        this.createdAt = createdAt;
        this.destination = destination;
        this.bytes = bytes;
        this.onArrival = onArrival;
        source = destination.isIpv4() ? from.address() : from.addressing.sourceFor(destination);
        trail.add(from);
    }

    /** The numbers of the nodes from the source to where the packet is now, or was lost. */
    public List<Integer> path() {
        return trail.stream().map(node -> node.index).toList();
    }

    int hops() {
        return trail.size() - 1;
    }

    /** Has the header fields that a router reads: version, TTL and addresses. The last 8 bytes are the number. */
    ByteBuffer toBytes() {
        boolean ipv4 = destination.isIpv4();
        return ByteBuffer.allocate(bytes)
                .put(0, (byte) (ipv4 ? 0x45 : 0x60))
                .put(ipv4 ? 8 : 7, (byte) (TTL - hops()))
                .put(ipv4 ? 12 : 8, source.bytes())
                .put(ipv4 ? 16 : 24, destination.bytes())
                .putLong(bytes - Long.BYTES, number);
    }

    static long numberIn(ByteBuffer bytes) {
        return bytes.getLong(bytes.limit() - Long.BYTES);
    }
}
