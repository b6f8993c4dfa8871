package org.starmesh.kernel.packet;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;

/** IPv6's counterpart of ARP (RFC 4861), as whole Ethernet frames. */
public final class NeighborDiscovery {
    public static final int SOLICITATION = 135;
    public static final int ADVERTISEMENT = 136;

    private static final short ETHER_TYPE = (short) 0x86dd;
    private static final int VERSION_6_CLASS_CS6 = 0x6c00_0000;
    private static final short ICMPV6_ON_LINK = 58 << 8 | Framing.ON_LINK_TTL;
    private static final int SOLICITED = 0x40;
    private static final short OPTION_SOURCE_MAC = 0x0101;
    private static final int NEXT_HEADER = 20;
    private static final int ADDRESSES = 22;
    private static final int MESSAGE = 54;
    private static final int TARGET = MESSAGE + 8;
    private static final int SOLICITATION_BYTES = 32;

    public record Advertisement(MacAddress senderMac, InetAddress sender) {}

    private NeighborDiscovery() {}

    public static ByteBuffer solicitation(MacAddress fromMac, InetAddress from, MacAddress toMac, InetAddress to) {
        ByteBuffer frame = ByteBuffer.allocate(MESSAGE + SOLICITATION_BYTES);
        frame.put(toMac.bytes()).put(fromMac.bytes()).putShort(ETHER_TYPE);
        frame.putInt(VERSION_6_CLASS_CS6).putShort((short) SOLICITATION_BYTES).putShort(ICMPV6_ON_LINK);
        frame.put(IpAddresses.ipv6Bytes(from)).put(IpAddresses.ipv6Bytes(to));
        frame.putInt(SOLICITATION << 24).putInt(0).put(IpAddresses.ipv6Bytes(to));
        frame.putShort(OPTION_SOURCE_MAC).put(fromMac.bytes());
        short checksum = Checksum.of(frame, ADDRESSES, frame.limit(), SOLICITATION_BYTES + (ICMPV6_ON_LINK >> 8));
        return frame.putShort(MESSAGE + 2, checksum).flip();
    }

    /** Empty for any frame but a solicited advertisement from the link itself. */
    public static Optional<Advertisement> advertisement(ByteBuffer frame) {
        if (!is(ADVERTISEMENT, frame) || (frame.get(MESSAGE + 4) & SOLICITED) == 0) {
            return Optional.empty();
        }
        return Optional.of(new Advertisement(
                MacAddress.read(frame, MacAddress.BYTES), IpAddresses.read(frame, TARGET, IpAddresses.AF_INET6)));
    }

    /** The address that a solicitation asks for. Empty for any other frame. */
    public static Optional<InetAddress> solicitedAddress(ByteBuffer frame) {
        return is(SOLICITATION, frame)
                ? Optional.of(IpAddresses.read(frame, TARGET, IpAddresses.AF_INET6))
                : Optional.empty();
    }

    private static boolean is(int type, ByteBuffer frame) {
        return frame.limit() >= TARGET + 16
                && frame.getShort(12) == ETHER_TYPE
                && frame.getShort(NEXT_HEADER) == ICMPV6_ON_LINK
                && frame.get(MESSAGE) == (byte) type;
    }
}
