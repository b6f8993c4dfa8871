package org.starmesh.kernel.route;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.sys.KernelException;

/** Routes to and from a struct rtmsg and its attributes. */
final class RouteCodec {
    static final int RTM_NEWROUTE = 24;
    static final int RTM_DELROUTE = 25;
    static final int RTM_GETROUTE = 26;
    static final int HEADER_BYTES = 12;

    private static final int RTA_DST = 1;
    private static final int RTA_SRC = 2;
    private static final int RTA_OIF = 4;
    private static final int RTA_GATEWAY = 5;
    private static final int RTA_PRIORITY = 6;
    private static final int RTA_PREFSRC = 7;
    private static final int RTA_MULTIPATH = 9;
    private static final int RTA_TABLE = 15;
    private static final int RTA_VIA = 18;
    private static final int RTNH_F_ONLINK = 4;
    private static final int RTM_F_CLONED = 0x200;
    private static final int SCOPE_UNIVERSE = 0;
    private static final int SCOPE_LINK = 253;
    private static final int SCOPE_ANY = 255;
    private static final int NEXT_HOP_BYTES = 8;

    private static final Set<Integer> LEADING_NOWHERE =
            Set.of(KernelRoute.BLACKHOLE, KernelRoute.UNREACHABLE, KernelRoute.PROHIBIT, KernelRoute.THROW);

    private RouteCodec() {}

    static NetlinkRequest encode(RouteChange change) {
        KernelRoute route = change.route();
        int family = IpAddresses.family(route.destination());
        List<NextHop> hops = route.nextHops();
        boolean delete = change instanceof RouteChange.Delete;
        int ifPresent = change instanceof RouteChange.Add ? NetlinkRequest.EXCLUSIVE : NetlinkRequest.REPLACE;
        NetlinkRequest request = delete
                ? new NetlinkRequest(RTM_DELROUTE, NetlinkRequest.ACK)
                : new NetlinkRequest(RTM_NEWROUTE, NetlinkRequest.ACK | NetlinkRequest.CREATE | ifPresent);
        int sourceLength = route.source().map(KernelRoute.Source::prefixLength).orElse(0);
        request.int8(family).int8(route.prefixLength()).int8(sourceLength).int8(0);
        request.int8(0)
                .int8(route.protocol())
                .int8(delete ? SCOPE_ANY : scope(hops))
                .int8(route.type());
        request.int32(hops.size() == 1 ? flags(hops.get(0)) : 0);
        request.attribute(RTA_DST, route.destination().getAddress());
        route.source()
                .ifPresent(source -> request.attribute(RTA_SRC, source.address().getAddress()));
        request.attribute(RTA_TABLE, route.table()).attribute(RTA_PRIORITY, route.metric());
        route.preferredSource().ifPresent(source -> request.attribute(RTA_PREFSRC, source.getAddress()));
        if (hops.size() == 1) {
            request.attribute(RTA_OIF, hops.get(0).interfaceIndex());
            encodeGateway(request, hops.get(0), family);
        } else if (!hops.isEmpty()) {
            request.sized(() -> {
                request.int16(RTA_MULTIPATH);
                hops.forEach(hop -> request.sized(() -> {
                    request.int8(flags(hop)).int8(hop.weight() - 1).int32(hop.interfaceIndex());
                    encodeGateway(request, hop, family);
                }));
            });
        }
        return request;
    }

    /** Returns nothing for cached routes, and for routes that also match on the TOS. */
    static Optional<KernelRoute> decode(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), HEADER_BYTES);
        int family = message.unsignedByte(0);
        int flags = message.body().getInt(8);
        boolean matchesTos = message.unsignedByte(3) != 0;
        if (!IpAddresses.isIp(family) || matchesTos || (flags & RTM_F_CLONED) != 0) {
            return Optional.empty();
        }
        int addressBytes = IpAddresses.size(family);
        if (message.unsignedByte(1) > 8 * addressBytes) {
            throw KernelException.malformed("a prefix is longer than its address");
        }
        int type = message.unsignedByte(7);
        return Optional.of(new KernelRoute(
                attributes.address(RTA_DST, family).orElseGet(() -> IpAddresses.of(new byte[addressBytes])),
                message.unsignedByte(1),
                decodeSource(attributes, family, message.unsignedByte(2)),
                type,
                attributes.int32(RTA_TABLE).orElse(message.unsignedByte(4)),
                message.unsignedByte(5),
                attributes.int32(RTA_PRIORITY).orElse(0),
                attributes.address(RTA_PREFSRC, family),
                // IPv6 reports a route without a next hop as leading to the loopback interface.
                LEADING_NOWHERE.contains(type) ? List.of() : decodeHops(attributes, family, flags)));
    }

    private static Optional<KernelRoute.Source> decodeSource(Attributes attributes, int family, int length)
            throws KernelException {
        if (length == 0) {
            return Optional.empty();
        }
        InetAddress address = attributes.address(RTA_SRC, family).orElse(null);
        if (!(address instanceof Inet6Address) || length > 128) {
            throw KernelException.malformed("a route's source is not an IPv6 prefix");
        }
        return Optional.of(new KernelRoute.Source(address, length));
    }

    private static List<NextHop> decodeHops(Attributes attributes, int family, int flags) throws KernelException {
        ByteBuffer multipath = attributes.value(RTA_MULTIPATH, 0).orElse(null);
        if (multipath == null) {
            int index = attributes.int32(RTA_OIF).orElse(0);
            return index == 0 ? List.of() : List.of(decodeHop(attributes, family, index, flags, 1));
        }
        List<NextHop> hops = new ArrayList<>();
        int at = 0;
        while (at < multipath.limit()) {
            ByteBuffer hop = Attributes.slice(multipath, at, Attributes.recordLength(multipath, at, NEXT_HOP_BYTES));
            int weight = Byte.toUnsignedInt(hop.get(3)) + 1;
            hops.add(decodeHop(new Attributes(hop, NEXT_HOP_BYTES), family, hop.getInt(4), hop.get(2), weight));
            at += Attributes.aligned(hop.limit());
        }
        return hops;
    }

    private static NextHop decodeHop(Attributes attributes, int family, int index, int flags, int weight)
            throws KernelException {
        Optional<InetAddress> gateway = attributes.address(RTA_GATEWAY, family);
        int viaFamily = attributes.uint16(RTA_VIA).orElse(0);
        if (IpAddresses.isIp(viaFamily)) {
            gateway = attributes
                    .value(RTA_VIA, 2 + IpAddresses.size(viaFamily))
                    .map(via -> IpAddresses.read(via, 2, viaFamily));
        }
        return new NextHop(index, gateway, (flags & RTNH_F_ONLINK) != 0, weight);
    }

    private static void encodeGateway(NetlinkRequest request, NextHop hop, int family) {
        hop.gateway().ifPresent(gateway -> {
            if (IpAddresses.family(gateway) == family) {
                request.attribute(RTA_GATEWAY, gateway.getAddress());
            } else {
                request.sized(() -> request.int16(RTA_VIA)
                        .int16(IpAddresses.family(gateway))
                        .bytes(gateway.getAddress()));
            }
        });
    }

    private static int scope(List<NextHop> hops) {
        for (NextHop hop : hops) {
            if (hop.gateway().isPresent()) {
                return SCOPE_UNIVERSE;
            }
        }
        return hops.isEmpty() ? SCOPE_UNIVERSE : SCOPE_LINK;
    }

    private static int flags(NextHop hop) {
        return hop.onLink() ? RTNH_F_ONLINK : 0;
    }
}
