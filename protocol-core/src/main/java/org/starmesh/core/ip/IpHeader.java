package org.starmesh.core.ip;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.core.Address;

/**
 * Reads the header of the IP packet that lies between a buffer's position and its limit. The packet may be cut short
 * after its header. No method moves the position or depends on the buffer's byte order.
 *
 * <p>Call {@link #isWhole} first: the other methods are safe for any packet that passes that check, and only for those.
 */
public final class IpHeader {
    public static final int IPV4_BYTES = 20;
    public static final int IPV6_BYTES = 40;

    // The offsets of the fields. They are public for the BPF programs, which read the same fields in the kernel.
    public static final int IPV4_FRAGMENT = 6;
    public static final int IPV4_TTL = 8;
    public static final int IPV4_PROTOCOL = 9;
    public static final int IPV4_CHECKSUM = 10;
    public static final int IPV4_SOURCE = 12;
    public static final int IPV4_DESTINATION = 16;
    public static final int IPV6_NEXT_HEADER = 6;
    public static final int IPV6_HOP_LIMIT = 7;
    public static final int IPV6_SOURCE = 8;
    public static final int IPV6_DESTINATION = 24;
    private static final int IPV4_TOTAL_LENGTH = 2;
    private static final int IPV6_PAYLOAD_LENGTH = 4;

    public static final int IPV4_FRAGMENT_OFFSET_MASK = 0x1fff;
    public static final int IPV4_FIRST_MULTICAST_BYTE = 224;

    // Protocol numbers.
    public static final int ICMP = 1;
    public static final int UDP = 17;
    public static final int ICMPV6 = 58;
    private static final int HOP_BY_HOP_OPTIONS = 0;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int AUTHENTICATION = 51;
    private static final int DESTINATION_OPTIONS = 60;

    private static final int MIN_EXTENSION_BYTES = 8;
    private static final int UDP_BYTES = 8;
    private static final int UDP_DESTINATION_PORT = 2;

    /**
     * What follows the IPv4 options or the IPv6 extension headers.
     *
     * @param bytes a view from the upper-layer header to the end of the buffer, in network byte order; it may be empty
     */
    public record UpperLayer(int protocol, ByteBuffer bytes) {}

    private IpHeader() {}

    /** Whether the buffer holds at least the fixed header of an IPv4 or IPv6 packet. */
    public static boolean isWhole(ByteBuffer packet) {
        return packet.remaining() >= IPV4_BYTES
                && (isIpv4(packet) || (version(packet) == 6 && packet.remaining() >= IPV6_BYTES));
    }

    public static boolean isIpv4(ByteBuffer packet) {
        return version(packet) == 4;
    }

    public static Address source(ByteBuffer packet) {
        return address(packet, isIpv4(packet) ? IPV4_SOURCE : IPV6_SOURCE);
    }

    public static Address destination(ByteBuffer packet) {
        return address(packet, isIpv4(packet) ? IPV4_DESTINATION : IPV6_DESTINATION);
    }

    /** The IPv4 total length or the IPv6 payload length, which tells the size of a packet that was cut short. */
    public static int lengthField(ByteBuffer packet) {
        return u16(packet, isIpv4(packet) ? IPV4_TOTAL_LENGTH : IPV6_PAYLOAD_LENGTH);
    }

    /** False for multicast, broadcast and IPv6 link-local packets, which the kernel sends on any new interface. */
    public static boolean leavesTheLink(ByteBuffer packet) {
        if (isIpv4(packet)) {
            boolean isBroadcast = (u16(packet, IPV4_DESTINATION) & u16(packet, IPV4_DESTINATION + 2)) == 0xffff;
            return (u8(packet, IPV4_DESTINATION) & 0xf0) != IPV4_FIRST_MULTICAST_BYTE && !isBroadcast;
        }
        return u8(packet, IPV6_DESTINATION) != 0xff
                && !isLinkLocal(packet, IPV6_DESTINATION)
                && !isLinkLocal(packet, IPV6_SOURCE);
    }

    /** Empty for a fragment other than the first, and for a packet whose IP headers are malformed or cut short. */
    public static Optional<UpperLayer> upperLayer(ByteBuffer packet) {
        if (isIpv4(packet)) {
            int headerBytes = 4 * (u8(packet, 0) & 0xf);
            return headerBytes < IPV4_BYTES || (u16(packet, IPV4_FRAGMENT) & IPV4_FRAGMENT_OFFSET_MASK) != 0
                    ? Optional.empty()
                    : upperLayerAt(packet, u8(packet, IPV4_PROTOCOL), headerBytes);
        }
        int protocol = u8(packet, IPV6_NEXT_HEADER);
        int offset = IPV6_BYTES;
        while (isExtension(protocol)) {
            if (offset + MIN_EXTENSION_BYTES > packet.remaining()
                    || (protocol == FRAGMENT && u16(packet, offset + 2) >> 3 != 0)) {
                return Optional.empty();
            }
            // The fragment header has no length field, and the authentication header counts in words (RFC 4302).
            int unitBytes = protocol == FRAGMENT ? 0 : protocol == AUTHENTICATION ? 4 : 8;
            protocol = u8(packet, offset);
            offset += MIN_EXTENSION_BYTES + unitBytes * u8(packet, offset + 1);
        }
        return upperLayerAt(packet, protocol, offset);
    }

    /** A view of what the packet brings to this UDP port. Empty for any other packet. */
    public static Optional<ByteBuffer> udpPayload(ByteBuffer packet, int port) {
        return upperLayer(packet)
                .filter(layer -> layer.protocol() == UDP)
                .map(UpperLayer::bytes)
                .filter(udp -> udp.remaining() >= UDP_BYTES && u16(udp, UDP_DESTINATION_PORT) == port)
                .map(udp -> udp.position(UDP_BYTES).slice());
    }

    /** Lowers the TTL or hop limit by one, as a router does. Returns false, and changes nothing, if it would reach 0. */
    public static boolean decrementHopLimit(ByteBuffer packet) {
        int offset = isIpv4(packet) ? IPV4_TTL : IPV6_HOP_LIMIT;
        int hops = u8(packet, offset);
        if (hops <= 1) {
            return false;
        }
        packet.put(packet.position() + offset, (byte) (hops - 1));
        if (isIpv4(packet)) {
            // RFC 1624, equation 3: the word that holds the TTL has fallen by 0x100.
            int sum = (~u16(packet, IPV4_CHECKSUM) & 0xffff) + 0xfeff;
            int checksum = ~((sum & 0xffff) + (sum >>> 16));
            int at = packet.position() + IPV4_CHECKSUM;
            packet.put(at, (byte) (checksum >>> 8)).put(at + 1, (byte) checksum);
        }
        return true;
    }

    private static Optional<UpperLayer> upperLayerAt(ByteBuffer packet, int protocol, int offset) {
        return offset > packet.remaining()
                ? Optional.empty()
                : Optional.of(new UpperLayer(
                        protocol, packet.slice(packet.position() + offset, packet.remaining() - offset)));
    }

    private static boolean isExtension(int protocol) {
        return switch (protocol) {
            case HOP_BY_HOP_OPTIONS, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS -> true;
            default -> false;
        };
    }

    private static boolean isLinkLocal(ByteBuffer packet, int offset) {
        return (u16(packet, offset) & 0xffc0) == 0xfe80;
    }

    private static int version(ByteBuffer packet) {
        return u8(packet, 0) >>> 4;
    }

    private static Address address(ByteBuffer packet, int offset) {
        byte[] bytes = new byte[isIpv4(packet) ? 4 : 16];
        packet.get(packet.position() + offset, bytes);
        return Address.of(bytes);
    }

    private static int u8(ByteBuffer packet, int offset) {
        return packet.get(packet.position() + offset) & 0xff;
    }

    private static int u16(ByteBuffer packet, int offset) {
        return u8(packet, offset) << 8 | u8(packet, offset + 1);
    }
}
