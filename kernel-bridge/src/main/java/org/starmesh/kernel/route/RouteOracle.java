package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.KernelException;

/** Asks the kernel how it would route a packet, as {@code ip route get fibmatch} does. The size of its tables does not matter. */
public final class RouteOracle implements AutoCloseable {
    private static final int RTA_DST = 1;
    private static final int RTA_SRC = 2;
    private static final int RTA_IIF = 3;
    private static final int RTA_MARK = 16;
    private static final int RTM_F_LOOKUP_TABLE = 0x1000;
    private static final int RTM_F_FIB_MATCH = 0x2000;

    private final NetlinkSocket socket;

    /** A packet to route. It came by the input interface, or else is this node's own. */
    public record Query(InetAddress destination, Optional<InetAddress> source, Optional<NetDevice> input) {}

    private RouteOracle(NetlinkSocket socket) {
        this.socket = socket;
    }

    public static RouteOracle open() throws KernelException {
        return new RouteOracle(NetlinkSocket.open(NetlinkSocket.ROUTE));
    }

    /** Empty if the packet would be discarded. The kernel does not say by which route or rule. */
    public Optional<KernelRoute> routeFor(Query query) throws KernelException {
        return routeFor(query, 0);
    }

    /** The same for a packet of this node that has an fwmark. */
    public Optional<KernelRoute> routeForMarked(InetAddress destination, int mark) throws KernelException {
        return routeFor(new Query(destination, Optional.empty(), Optional.empty()), mark);
    }

    private Optional<KernelRoute> routeFor(Query query, int mark) throws KernelException {
        int family = IpAddresses.family(query.destination());
        int bits = 8 * IpAddresses.size(family);
        NetlinkRequest request = new NetlinkRequest(RouteCodec.RTM_GETROUTE, NetlinkRequest.ACK)
                .int8(family)
                .int8(bits)
                .int8(query.source().isPresent() ? bits : 0)
                .bytes(new byte[5])
                .int32(RTM_F_FIB_MATCH | (family == IpAddresses.AF_INET ? RTM_F_LOOKUP_TABLE : 0))
                .attribute(RTA_DST, query.destination().getAddress())
                .attribute(RTA_MARK, mark);
        query.source().ifPresent(source -> request.attribute(RTA_SRC, source.getAddress()));
        query.input().ifPresent(device -> request.attribute(RTA_IIF, device.index()));
        List<KernelRoute> found = socket.ask(request, RouteCodec::decode).items();
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    /** In the order in which they are tried. A kernel that was built without policy routing has none. */
    public List<PolicyRule> rules() throws KernelException {
        return RouteDumps.rules(socket);
    }

    @Override
    public void close() {
        socket.close();
    }
}
