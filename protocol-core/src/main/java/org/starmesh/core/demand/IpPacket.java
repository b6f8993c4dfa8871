package org.starmesh.core.demand;

import java.nio.ByteBuffer;
import org.starmesh.core.Address;

/** Reads and changes the header of the IP packet between a buffer's position and its limit. */
public final class IpPacket {
    private static final int IPV4_HEADER_BYTES = 20;
    private static final int IPV6_HEADER_BYTES = 40;

    private IpPacket() {}

    /** The other methods need a packet that has passed this. */
    public static boolean isWellFormed(ByteBuffer packet) {
        return packet.remaining() >= IPV4_HEADER_BYTES
                && (version(packet) == 4 || (version(packet) == 6 && packet.remaining() >= IPV6_HEADER_BYTES));
    }

    public static Address source(ByteBuffer packet) {
        return version(packet) == 4 ? addressAt(packet, 12, 4) : addressAt(packet, 8, 16);
    }

    public static Address destination(ByteBuffer packet) {
        return version(packet) == 4 ? addressAt(packet, 16, 4) : addressAt(packet, 24, 16);
    }

    /** Takes one from the hop limit, as a router does. Returns false, and changes nothing, if that would leave none. */
    public static boolean takeHop(ByteBuffer packet) {
        boolean ipv4 = version(packet) == 4;
        int at = packet.position() + (ipv4 ? 8 : 7);
        int hops = packet.get(at) & 0xff;
        if (hops <= 1) {
            return false;
        }
        packet.put(at, (byte) (hops - 1));
        if (ipv4) {
            // RFC 1624, equation 3: the word that holds the TTL has fallen by 0x100.
            int sum = (~(packet.get(at + 2) << 8 | (packet.get(at + 3) & 0xff)) & 0xffff) + 0xfeff;
            int checksum = ~((sum & 0xffff) + (sum >>> 16));
            packet.put(at + 2, (byte) (checksum >>> 8)).put(at + 3, (byte) checksum);
        }
        return true;
    }

    private static int version(ByteBuffer packet) {
        return (packet.get(packet.position()) & 0xff) >>> 4;
    }

    private static Address addressAt(ByteBuffer packet, int offset, int length) {
        byte[] bytes = new byte[length];
        packet.get(packet.position() + offset, bytes);
        return Address.of(bytes);
    }
}
