package org.starmesh.kernel.conntrack;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.sys.KernelException;

/** One entry of connection tracking. */
public final class TrackedFlow {
    private static final int HEADER_BYTES = 4;
    private static final int CTA_TUPLE_ORIG = 1;
    private static final int CTA_TUPLE_REPLY = 2;
    private static final int CTA_ID = 12;
    private static final int CTA_ZONE = 18;
    private static final int CTA_TUPLE_IP = 1;
    private static final int CTA_IP_V4_SRC = 1;
    private static final int CTA_IP_V6_SRC = 3;
    private static final int NLA_F_NESTED = 0x8000;

    private final InetAddress source;
    private final InetAddress destination;
    private final boolean isSourceTranslated;
    private final byte[] tuple;
    private final byte[] id;
    private final Optional<byte[]> zone;

    private TrackedFlow(Attributes entry, int family) throws KernelException {
        // In each family, the destination's attribute follows the source's.
        int from = family == IpAddresses.AF_INET ? CTA_IP_V4_SRC : CTA_IP_V6_SRC;
        Attributes request = entry.nested(CTA_TUPLE_ORIG).nested(CTA_TUPLE_IP);
        Attributes reply = entry.nested(CTA_TUPLE_REPLY).nested(CTA_TUPLE_IP);
        source = request.address(from, family).orElseThrow(Attributes::missing);
        destination = reply.address(from, family).orElseThrow(Attributes::missing);
        isSourceTranslated = !source.equals(reply.address(from + 1, family).orElseThrow(Attributes::missing));
        tuple = bytes(entry, CTA_TUPLE_ORIG).orElseThrow(Attributes::missing);
        id = bytes(entry, CTA_ID).orElseThrow(Attributes::missing);
        zone = bytes(entry, CTA_ZONE);
    }

    static Optional<TrackedFlow> decode(NetlinkMessage message) throws KernelException {
        Attributes entry = new Attributes(message.body(), HEADER_BYTES);
        int family = message.unsignedByte(0);
        return IpAddresses.isIp(family) ? Optional.of(new TrackedFlow(entry, family)) : Optional.empty();
    }

    private static Optional<byte[]> bytes(Attributes entry, int type) throws KernelException {
        return entry.value(type, 0).map(TrackedFlow::copy);
    }

    private static byte[] copy(ByteBuffer value) {
        byte[] bytes = new byte[value.limit()];
        value.get(0, bytes);
        return bytes;
    }

    /** Who began the flow. */
    public InetAddress source() {
        return source;
    }

    /** Where its packets go, after any translation. */
    public InetAddress destination() {
        return destination;
    }

    public boolean isSourceTranslated() {
        return isSourceTranslated;
    }

    /** The id spares a newer flow with the same addresses and ports. */
    NetlinkRequest nameIn(NetlinkRequest request) {
        request.attribute(CTA_TUPLE_ORIG | NLA_F_NESTED, tuple).attribute(CTA_ID, id);
        zone.ifPresent(number -> request.attribute(CTA_ZONE, number));
        return request;
    }
}
