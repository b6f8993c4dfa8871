package org.starmesh.kernel.route;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.route.KernelEvent.RouteChanged.Kind;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/**
 * Reports changes of interfaces, addresses, routes, neighbor entries and sysctls. Open it before reading the state, so
 * that no change falls in between.
 */
public final class KernelEvents implements AutoCloseable {
    /**
     * The RTNLGRP_ numbers: LINK, NEIGH, IPV4_IFADDR, IPV4_ROUTE, IPV4_RULE, IPV6_IFADDR, IPV6_ROUTE, IPV6_RULE,
     * IPV4_NETCONF, IPV6_NETCONF and NEXTHOP.
     */
    private static final int[] GROUPS = {1, 3, 5, 7, 8, 9, 11, 19, 24, 25, 32};

    private static final int RTM_NEWNETCONF = 80;
    private static final int RTM_DELNEXTHOP = 105;
    private static final int BUFFER_BYTES = 1 << 20;
    private static final int SENDER_PORT_ID_OFFSET = 12;

    private final NetlinkSocket socket;

    private KernelEvents(NetlinkSocket socket) {
        this.socket = socket;
    }

    /**
     * Route changes made through {@code own} are filtered out. Otherwise the events for a large batch would overflow
     * the socket.
     */
    public static KernelEvents open(RouteNetlink own) throws KernelException {
        int portIdAsLoaded = Structs.allocate(4)
                .putInt(0, own.portId())
                .order(ByteOrder.BIG_ENDIAN)
                .getInt(0);
        Bpf filter = new Bpf()
                .loadInt(SENDER_PORT_ID_OFFSET)
                .ifEqual(portIdAsLoaded, Bpf.NEXT, "foreign")
                .drop();
        filter.label("foreign").accept(Integer.MAX_VALUE);
        return new KernelEvents(NetlinkSocket.subscribe(NetlinkSocket.ROUTE, filter, BUFFER_BYTES, GROUPS));
    }

    public int descriptor() {
        return socket.descriptor();
    }

    /** Never blocks. It reads only a bounded number of events, so the descriptor may still be readable afterwards. */
    public List<KernelEvent> read() throws KernelException {
        List<KernelEvent> events = new ArrayList<>();
        if (!socket.readNotifications(KernelEvents::decode, events)) {
            events.add(new KernelEvent.Overflow());
        }
        return events;
    }

    static Optional<KernelEvent> decode(NetlinkMessage message) throws KernelException {
        int type = message.type();
        return switch (type) {
            case InterfaceCodec.RTM_NEWLINK, InterfaceCodec.RTM_DELLINK ->
                InterfaceCodec.device(message)
                        .map(device -> new KernelEvent.DeviceChanged(device, type == InterfaceCodec.RTM_DELLINK));
            case InterfaceCodec.RTM_NEWADDR, InterfaceCodec.RTM_DELADDR ->
                InterfaceCodec.address(message)
                        .map(address -> new KernelEvent.AddressChanged(address, type == InterfaceCodec.RTM_DELADDR));
            case RouteCodec.RTM_NEWROUTE, RouteCodec.RTM_DELROUTE ->
                RouteCodec.decode(message).map(route -> new KernelEvent.RouteChanged(route, kindOf(message)));
            case InterfaceCodec.RTM_NEWNEIGH, InterfaceCodec.RTM_DELNEIGH ->
                InterfaceCodec.neighbor(message)
                        .map(neighbor ->
                                new KernelEvent.NeighborChanged(neighbor, type == InterfaceCodec.RTM_DELNEIGH));
            case RTM_NEWNETCONF -> Optional.of(new KernelEvent.SysctlChanged());
            case RTM_DELNEXTHOP -> Optional.of(new KernelEvent.NextHopObjectRemoved());
            case RouteDumps.RTM_NEWRULE, RouteDumps.RTM_DELRULE -> Optional.of(new KernelEvent.RulesChanged());
            default -> Optional.empty();
        };
    }

    private static Kind kindOf(NetlinkMessage route) {
        if (route.type() == RouteCodec.RTM_DELROUTE) {
            return Kind.REMOVED;
        }
        if ((route.flags() & NetlinkRequest.REPLACE) != 0) {
            return Kind.REPLACED;
        }
        return (route.flags() & NetlinkRequest.EXCLUSIVE) != 0 ? Kind.ADDED : Kind.JOINED;
    }

    @Override
    public void close() {
        socket.close();
    }
}
