package org.starmesh.kernel.route;

import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Structs;

/** Changes of links, addresses, routes, neighbors and sysctls. Open it before reading the state, so that none is missed. */
public final class KernelEvents implements AutoCloseable {
    /** The RTNLGRP_ numbers of links, neighbors, the addresses, routes and settings of IPv4 and IPv6, and next hops. */
    private static final int[] GROUPS = {1, 3, 5, 7, 9, 11, 24, 25, 32};

    private static final int RTM_NEWNETCONF = 80;
    private static final int RTM_DELNEXTHOP = 105;
    private static final int BUFFER_BYTES = 1 << 20;
    private static final int SENDER_PORT_ID_OFFSET = 12;

    private final NetlinkSocket socket;

    private KernelEvents(NetlinkSocket socket) {
        this.socket = socket;
    }

    /** Leaves out the route changes made through {@code own}: a large batch would overflow the socket with echoes. */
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

    /** Never blocks. It reads a bounded number, so the descriptor may still be readable afterwards. */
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
                RouteCodec.decode(message)
                        .map(route -> new KernelEvent.RouteChanged(route, type == RouteCodec.RTM_DELROUTE));
            case InterfaceCodec.RTM_NEWNEIGH, InterfaceCodec.RTM_DELNEIGH ->
                InterfaceCodec.neighbor(message)
                        .map(neighbor ->
                                new KernelEvent.NeighborChanged(neighbor, type == InterfaceCodec.RTM_DELNEIGH));
            case RTM_NEWNETCONF -> Optional.of(new KernelEvent.SysctlChanged());
            // The IPv4 routes that used this next-hop object go with no event of their own.
            case RTM_DELNEXTHOP -> Optional.of(new KernelEvent.Overflow());
            default -> Optional.empty();
        };
    }

    @Override
    public void close() {
        socket.close();
    }
}
