package org.starmesh.daemon.ondemand;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.daemon.base.Clock;
import org.starmesh.kernel.packet.Checksum;

/** Makes the ICMP errors for packets that have no route, by RFC 1812, 4.3.2, and RFC 4443, 2.4. */
final class IcmpErrors {
    static final int BURST = 100;
    static final long MILLIS_PER_ERROR = 10;

    private static final int ICMP_HEADER_BYTES = 8;
    private static final int MAX_IPV4_BYTES = 576;
    private static final int MAX_IPV6_BYTES = 1280;
    private static final int TTL = 64;
    private static final int INTERNETWORK_CONTROL = 0xc0;
    private static final int HOST_UNREACHABLE = 0x0301;
    private static final int ADDRESS_UNREACHABLE = 0x0103;
    /** Echo, router discovery, timestamp, information, address mask and extended echo. */
    private static final Set<Integer> ICMP_QUERIES = Set.of(0, 8, 9, 10, 13, 14, 15, 16, 17, 18, 42, 43);

    private static final int FIRST_ICMPV6_QUERY = 128;
    private static final int ICMPV6_REDIRECT = 137;

    private final Function<Address, Optional<Address>> ownAddressToward;
    private final Clock clock;
    private long paidUntilMillis;

    IcmpErrors(Function<Address, Optional<Address>> ownAddressToward, Clock clock) {
        this.clock = clock;
        this.ownAddressToward = ownAddressToward;
    }

    /** Empty if the packet must not be answered, or too many have been. */
    Optional<ByteBuffer> answer(ByteBuffer packet) {
        if (paidUntilMillis - clock.nowMillis() >= BURST * MILLIS_PER_ERROR || !deservesAnswer(packet)) {
            return Optional.empty();
        }
        paidUntilMillis = Math.max(paidUntilMillis, clock.nowMillis()) + MILLIS_PER_ERROR;
        Address sender = IpHeader.source(packet);
        return ownAddressToward
                .apply(sender)
                .map(own -> sender.isIpv4() ? ipv4(own, sender, packet) : ipv6(own, sender, packet));
    }

    private static boolean deservesAnswer(ByteBuffer packet) {
        if (!IpHeader.isWhole(packet)
                || !IpHeader.leavesTheLink(packet)
                || !Prefix.host(IpHeader.source(packet)).isRoutable()) {
            return false;
        }
        return IpHeader.upperLayer(packet)
                .filter(upper -> !mayBeIcmpError(upper, IpHeader.isIpv4(packet)))
                .isPresent();
    }

    private static boolean mayBeIcmpError(IpHeader.UpperLayer upper, boolean ipv4) {
        if (upper.protocol() != (ipv4 ? IpHeader.ICMP : IpHeader.ICMPV6)) {
            return false;
        } else if (!upper.bytes().hasRemaining()) {
            return true;
        }
        int type = upper.bytes().get(0) & 0xff;
        return ipv4 ? !ICMP_QUERIES.contains(type) : type < FIRST_ICMPV6_QUERY || type == ICMPV6_REDIRECT;
    }

    private static ByteBuffer ipv4(Address from, Address to, ByteBuffer cause) {
        int icmp = IpHeader.IPV4_BYTES;
        ByteBuffer error = quoting(cause, icmp, MAX_IPV4_BYTES).putShort(icmp, (short) HOST_UNREACHABLE);
        error.put((byte) 0x45).put((byte) INTERNETWORK_CONTROL).putShort((short) error.limit());
        error.putInt(0).put((byte) TTL).put((byte) IpHeader.ICMP).putShort((short) 0);
        error.put(from.bytes()).put(to.bytes());
        error.putShort(IpHeader.IPV4_CHECKSUM, Checksum.of(error, 0, icmp, 0));
        return error.putShort(icmp + 2, Checksum.of(error, icmp, error.limit(), 0))
                .rewind();
    }

    private static ByteBuffer ipv6(Address from, Address to, ByteBuffer cause) {
        int icmp = IpHeader.IPV6_BYTES;
        ByteBuffer error = quoting(cause, icmp, MAX_IPV6_BYTES).putShort(icmp, (short) ADDRESS_UNREACHABLE);
        int length = error.limit() - icmp;
        error.putInt(6 << 28)
                .putShort((short) length)
                .put((byte) IpHeader.ICMPV6)
                .put((byte) TTL);
        int addresses = error.position();
        error.put(from.bytes()).put(to.bytes());
        return error.putShort(icmp + 2, Checksum.of(error, addresses, error.limit(), length + IpHeader.ICMPV6))
                .rewind();
    }

    private static ByteBuffer quoting(ByteBuffer cause, int ipHeaderBytes, int maxBytes) {
        int start = ipHeaderBytes + ICMP_HEADER_BYTES;
        int quoted = Math.min(cause.limit(), maxBytes - start);
        return ByteBuffer.allocate(start + quoted).put(start, cause, 0, quoted);
    }
}
