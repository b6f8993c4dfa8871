package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.core.Address;

/** One data packet on its way. */
public final class DataPacket {
    static final int TTL = 64;
    /** The IP and UDP headers. */
    public static final int HEADER_BYTES = 28;

    public static final int USUAL_BYTES = HEADER_BYTES + 64;

    /** What becomes of a packet. It may also vanish. */
    public interface Fate {
        void arrived(int hops);

        /** A router found no route, and owes the sender an error. */
        default void rejected() {}
    }

    final long number;
    public final long sentAt;
    final Address source;
    final Address destination;
    final int size;
    final Fate fate;
    /** From its source to where it is now. */
    public final List<SimulatedNode> trail = new ArrayList<>();

    boolean hasLooped;

    DataPacket(long number, long sentAt, SimulatedNode from, Address destination, int size, Fate fate) {
        this.size = size;
        this.number = number;
        this.sentAt = sentAt;
        this.destination = destination;
        this.fate = fate;
        source = destination.isIpv4() ? from.address() : from.linkLocal();
        trail.add(from);
    }

    int hops() {
        return trail.size() - 1;
    }

    /** As much of a real IP packet as a router reads, ending in the packet's number. */
    ByteBuffer toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(size).putLong(size - Long.BYTES, number);
        byte hopsLeft = (byte) (TTL - hops());
        return destination.isIpv4()
                ? bytes.put(0, (byte) 0x45)
                        .put(8, hopsLeft)
                        .put(12, source.bytes())
                        .put(16, destination.bytes())
                : bytes.put(0, (byte) 0x60)
                        .put(7, hopsLeft)
                        .put(8, source.bytes())
                        .put(24, destination.bytes());
    }

    static long numberIn(ByteBuffer bytes) {
        return bytes.getLong(bytes.limit() - Long.BYTES);
    }
}
