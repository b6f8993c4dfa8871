package org.starmesh.kernel.packet;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;

/** ARP for IPv4 over Ethernet (RFC 826), as whole frames. */
public final class Arp {
    public static final int ETHER_TYPE = 0x0806;
    public static final int OPERATION_OFFSET = 20;
    public static final int REQUEST = 1;
    public static final int REPLY = 2;

    private static final int TARGET = 38;
    private static final int FRAME_BYTES = 42;

    /** The EtherType, followed by ARP's hardware type, protocol type and the lengths of both addresses. */
    private static final long PREAMBLE = 0x0806_0001_0800_0604L;

    public record Reply(MacAddress senderMac, InetAddress sender, InetAddress target) {}

    private Arp() {}

    public static ByteBuffer request(MacAddress fromMac, InetAddress from, MacAddress toMac, InetAddress to) {
        ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES).put(toMac.bytes()).put(fromMac.bytes());
        frame.putLong(PREAMBLE).putShort((short) REQUEST);
        frame.put(fromMac.bytes()).put(IpAddresses.ipv4Bytes(from));
        return frame.put(new byte[MacAddress.BYTES])
                .put(IpAddresses.ipv4Bytes(to))
                .flip();
    }

    /** Empty for any other frame. */
    public static Optional<Reply> reply(ByteBuffer frame) {
        if (!is(REPLY, frame)) {
            return Optional.empty();
        }
        return Optional.of(new Reply(
                MacAddress.read(frame, 22),
                IpAddresses.read(frame, 28, IpAddresses.AF_INET),
                IpAddresses.read(frame, TARGET, IpAddresses.AF_INET)));
    }

    /** The address that a request asks for. Empty for any other frame. */
    public static Optional<InetAddress> requestedAddress(ByteBuffer frame) {
        return is(REQUEST, frame)
                ? Optional.of(IpAddresses.read(frame, TARGET, IpAddresses.AF_INET))
                : Optional.empty();
    }

    private static boolean is(int operation, ByteBuffer frame) {
        return frame.limit() >= FRAME_BYTES
                && frame.getLong(12) == PREAMBLE
                && frame.getShort(OPERATION_OFFSET) == operation;
    }
}
