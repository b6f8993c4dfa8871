package org.starmesh.daemon.ondemand;

import java.nio.ByteBuffer;
import org.starmesh.core.Address;

/** Reads the fixed header of a packet that starts at its buffer's index 0. */
final class IpHeader {
    static final int IPV4_BYTES = 20;
    static final int IPV6_BYTES = 40;
    static final int IPV4_FRAGMENT = 6;
    static final int IPV4_FRAGMENT_OFFSET_MASK = 0x1fff;
    static final int IPV4_PROTOCOL = 9;
    static final int IPV4_DESTINATION = 16;
    static final int IPV6_NEXT_HEADER = 6;
    static final int IPV6_DESTINATION = 24;
    static final int IPV4_FIRST_MULTICAST_BYTE = 224;

    private static final int IPV4_SOURCE = 12;
    private static final int IPV6_SOURCE = 8;

    private IpHeader() {}

    /** The other methods need this to be true. */
    static boolean isWhole(ByteBuffer packet) {
        int version = packet.limit() == 0 ? 0 : (packet.get(0) & 0xff) >> 4;
        return (version == 4 && packet.limit() >= IPV4_BYTES) || (version == 6 && packet.limit() >= IPV6_BYTES);
    }

    static boolean isIpv4(ByteBuffer packet) {
        return (packet.get(0) & 0xf0) == 0x40;
    }

    /** False for what the kernel says on any new interface: multicast, broadcast and link-local packets. */
    static boolean leavesTheLink(ByteBuffer packet) {
        if (isIpv4(packet)) {
            return (packet.get(IPV4_DESTINATION) & 0xf0) != IPV4_FIRST_MULTICAST_BYTE
                    && packet.getInt(IPV4_DESTINATION) != -1;
        }
        return packet.get(IPV6_DESTINATION) != -1
                && !isLinkLocal(packet, IPV6_DESTINATION)
                && !isLinkLocal(packet, IPV6_SOURCE);
    }

    private static boolean isLinkLocal(ByteBuffer packet, int offset) {
        return (packet.getChar(offset) & 0xffc0) == 0xfe80;
    }

    static Address source(ByteBuffer packet) {
        return address(packet, isIpv4(packet) ? IPV4_SOURCE : IPV6_SOURCE);
    }

    static Address destination(ByteBuffer packet) {
        return address(packet, isIpv4(packet) ? IPV4_DESTINATION : IPV6_DESTINATION);
    }

    private static Address address(ByteBuffer packet, int offset) {
        byte[] bytes = new byte[isIpv4(packet) ? 4 : 16];
        packet.get(offset, bytes);
        return Address.of(bytes);
    }
}
