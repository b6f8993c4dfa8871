package org.starmesh.kernel.packet;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.OptionalInt;

/**
 * ICMP and ICMPv6 echoes as whole IP packets. A reply is recognized by a token in its payload, since address translation
 * may change its identifier and its destination.
 */
public final class EchoPackets {
    private static final int IPV4_HEADER_BYTES = 20;
    private static final int IPV6_HEADER_BYTES = 40;
    private static final int MESSAGE_BYTES = 12;
    private static final int SEQUENCE_OFFSET = 6;
    private static final int TOKEN_OFFSET = 8;
    private static final int TTL = 64;
    private static final int ICMP = 1;
    private static final int ICMPV6 = 58;
    private static final int REQUEST = 8;
    private static final int REPLY = 0;
    private static final int REQUEST_V6 = 128;
    private static final int REPLY_V6 = 129;
    private static final int ETHER_TYPE_IPV4 = 0x0800;
    private static final int ETHER_TYPE_IPV6 = 0x86dd;
    private static final int TO_US = 0;

    /** The identifier and the sequence number have 16 bits each. */
    public record Request(InetAddress source, InetAddress target, int identifier, int sequence, int token) {
        public ByteBuffer packet() {
            return target instanceof Inet4Address ? ipv4Packet() : ipv6Packet();
        }

        private ByteBuffer ipv4Packet() {
            ByteBuffer packet = ByteBuffer.allocate(IPV4_HEADER_BYTES + MESSAGE_BYTES);
            packet.putInt(0x4500_0000 | packet.capacity()).putInt(0);
            packet.put((byte) TTL).put((byte) ICMP).putShort((short) 0);
            packet.put(source.getAddress()).put(target.getAddress()).put(message(true, identifier, sequence, token));
            return packet.putShort(10, Checksum.of(packet, 0, IPV4_HEADER_BYTES, 0))
                    .flip();
        }

        private ByteBuffer ipv6Packet() {
            ByteBuffer packet = ByteBuffer.allocate(IPV6_HEADER_BYTES + MESSAGE_BYTES);
            packet.putInt(0x6000_0000)
                    .putShort((short) MESSAGE_BYTES)
                    .put((byte) ICMPV6)
                    .put((byte) TTL);
            packet.put(source.getAddress()).put(target.getAddress()).put(message(false, identifier, sequence, token));
            short checksum = Checksum.of(packet, 8, packet.capacity(), MESSAGE_BYTES + ICMPV6);
            return packet.putShort(IPV6_HEADER_BYTES + 2, checksum).flip();
        }
    }

    private EchoPackets() {}

    /** An ICMP message alone. The kernel computes the checksum of an ICMPv6 message that is sent this way. */
    public static ByteBuffer anyRequest(boolean ipv4) {
        return message(ipv4, 0, 0, 0);
    }

    private static ByteBuffer message(boolean ipv4, int identifier, int sequence, int token) {
        ByteBuffer message = ByteBuffer.allocate(MESSAGE_BYTES);
        message.put((byte) (ipv4 ? REQUEST : REQUEST_V6)).position(4);
        message.putShort((short) identifier).putShort((short) sequence).putInt(token);
        return (ipv4 ? message.putShort(2, Checksum.of(message, 0, MESSAGE_BYTES, 0)) : message).flip();
    }

    /** Passes the arriving replies that carry the token. It expects packets from their IP header on. */
    public static Bpf repliesWith(int token) {
        Bpf filter = new Bpf().load(Bpf.Field.PACKET_TYPE).ifEqual(TO_US, Bpf.NEXT, "no");
        filter.load(Bpf.Field.ETHER_TYPE).ifEqual(ETHER_TYPE_IPV4, Bpf.NEXT, "ipv6");
        filter.loadByte(9).ifEqual(ICMP, Bpf.NEXT, "no");
        filter.loadShortAfterIpv4Header(0, 0).ifEqual(REPLY << 8, Bpf.NEXT, "no");
        filter.loadIntAfterIpv4Header(0, TOKEN_OFFSET).ifEqual(token, "yes", "no");
        filter.label("ipv6").ifEqual(ETHER_TYPE_IPV6, Bpf.NEXT, "no");
        filter.loadByte(6).ifEqual(ICMPV6, Bpf.NEXT, "no");
        filter.loadShort(IPV6_HEADER_BYTES).ifEqual(REPLY_V6 << 8, Bpf.NEXT, "no");
        filter.loadInt(IPV6_HEADER_BYTES + TOKEN_OFFSET).ifEqual(token, "yes", "no");
        return filter.label("yes").accept(128).label("no").drop();
    }

    /** The sequence number of a reply, or empty if the packet is too short to have one. */
    public static OptionalInt sequenceOf(ByteBuffer packet) {
        int first = packet.limit() == 0 ? 0 : packet.get(0);
        int offset = ((first & 0xf0) == 0x40 ? 4 * (first & 0x0f) : IPV6_HEADER_BYTES) + SEQUENCE_OFFSET;
        return offset + 2 <= packet.limit() ? OptionalInt.of(packet.getChar(offset)) : OptionalInt.empty();
    }
}
