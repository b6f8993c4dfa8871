package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.Ack;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Reads and changes the kernel's network state. Calls return when the kernel has answered. */
public final class RouteNetlink implements AutoCloseable {
    private static final int IFLA_EXT_MASK = 29;
    private static final int RTEXT_FILTER_SKIP_STATS = 0x8;

    private final NetlinkSocket socket;

    private RouteNetlink(NetlinkSocket socket) {
        this.socket = socket;
        socket.askForStrictChecking();
    }

    public static RouteNetlink open() throws KernelException {
        return new RouteNetlink(NetlinkSocket.open(NetlinkSocket.ROUTE));
    }

    public List<NetDevice> devices() throws KernelException {
        // With any IFLA_EXT_MASK, the kernel sizes its buffer for the largest interface. Without one it may leave some
        // out.
        NetlinkRequest request = dumpOf(InterfaceCodec.RTM_GETLINK, InterfaceCodec.LINK_HEADER_BYTES)
                .attribute(IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
        return socket.dump("list the interfaces", request, InterfaceCodec::device);
    }

    public List<InterfaceAddress> addresses() throws KernelException {
        NetlinkRequest request = dumpOf(InterfaceCodec.RTM_GETADDR, InterfaceCodec.ADDRESS_HEADER_BYTES);
        return socket.dump("list the addresses", request, InterfaceCodec::address);
    }

    /**
     * The wanted routes of all tables. They are filtered while being read, so a huge foreign table takes no memory.
     * Routes that match on the TOS are left out.
     */
    public List<KernelRoute> routes(Predicate<KernelRoute> wanted) throws KernelException {
        return routes(RouteScope.ALL, wanted);
    }

    /** Like {@link #routes(Predicate)}, but routes outside the scope are not even read. */
    public List<KernelRoute> routes(RouteScope scope, Predicate<KernelRoute> wanted) throws KernelException {
        return RouteDumps.routes(socket, scope, wanted);
    }

    /** Hands over each route as it is read. If the kernel restarts the listing, some come twice. */
    public void forEachRoute(RouteScope scope, Consumer<KernelRoute> action) throws KernelException {
        routes(scope, route -> {
            action.accept(route);
            return false;
        });
    }

    /** The tables that policy rules look up. It includes 0 if a rule may look up any, as the rule for VRFs does. */
    public Set<Integer> tablesInUse() throws KernelException {
        return RouteDumps.tablesInUse(socket);
    }

    /**
     * Whether the kernel can hold source-specific routes. It is asked for one through an interface that does not exist,
     * which changes nothing. Without CONFIG_IPV6_SUBTREES it objects to the source before it looks for the interface.
     */
    public boolean routesBySource() throws KernelException {
        InetAddress unspecified = IpAddresses.of(new byte[16]);
        KernelRoute probe = new KernelRoute(
                unspecified,
                0,
                Optional.of(new KernelRoute.Source(unspecified, 128)),
                KernelRoute.UNICAST,
                KernelRoute.MAIN_TABLE,
                0,
                0,
                Optional.empty(),
                List.of(NextHop.direct(Integer.MAX_VALUE)));
        return apply(List.of(new RouteChange.Add(probe))).get(0).errno() == Errno.ENODEV;
    }

    public List<NeighborEntry> neighbors() throws KernelException {
        NetlinkRequest request = dumpOf(InterfaceCodec.RTM_GETNEIGH, InterfaceCodec.NEIGHBOR_HEADER_BYTES);
        return socket.dump("list the neighbors", request, InterfaceCodec::neighbor);
    }

    /**
     * Makes the changes in order, and returns one answer for each. A refused change does not stop the rest.
     *
     * @throws KernelException if netlink itself failed; any of the changes may have been made
     */
    public List<Ack> apply(List<RouteChange> changes) throws KernelException {
        return socket.execute(changes, RouteCodec::encode);
    }

    /**
     * Gives the kernel a neighbor's MAC address as STALE, so that it sends at once and confirms by unicast. An entry
     * that is valid, as every permanent one is, stays as it is.
     */
    public void seedNeighbor(int interfaceIndex, InetAddress address, MacAddress mac) throws KernelException {
        // Without REPLACE, an address that the kernel has learned meanwhile is not overridden.
        if (neighbor(interfaceIndex, address).filter(NeighborEntry::isValid).isEmpty()) {
            setStale(interfaceIndex, address, mac, 0);
        }
    }

    /**
     * Like {@link #seedNeighbor}, but also replaces a different MAC address that the kernel has learned. Use it only
     * for an address that is known to be current. A static entry stays.
     */
    public void correctNeighbor(int interfaceIndex, InetAddress address, MacAddress mac) throws KernelException {
        NeighborEntry known =
                neighbor(interfaceIndex, address).filter(NeighborEntry::isValid).orElse(null);
        if (known == null || !(known.isStatic() || known.mac().equals(Optional.of(mac)))) {
            setStale(interfaceIndex, address, mac, known == null ? 0 : NetlinkRequest.REPLACE);
        }
    }

    /** Makes the entry permanent, and marks it with the protocol. It replaces any other, even a permanent one. */
    public void pinNeighbor(int interfaceIndex, InetAddress address, MacAddress mac, int protocol)
            throws KernelException {
        NetlinkRequest request =
                newNeighbor(interfaceIndex, address, mac, NeighborEntry.NUD_PERMANENT, NetlinkRequest.REPLACE);
        addNeighbor(address, request.attribute(InterfaceCodec.NDA_PROTOCOL, new byte[] {(byte) protocol}));
    }

    /** Succeeds also if the entry, or its interface, is already gone. */
    public void removeNeighbor(int interfaceIndex, InetAddress address) throws KernelException {
        NetlinkRequest request =
                InterfaceCodec.neighborRequest(InterfaceCodec.RTM_DELNEIGH, 0, interfaceIndex, address, 0);
        Ack ack = socket.ask(request, InterfaceCodec::neighbor).ack();
        if (ack.errno() != Errno.ENOENT && ack.errno() != Errno.ENODEV) {
            ack.require("remove the neighbor " + address.getHostAddress());
        }
    }

    public Optional<NeighborEntry> neighbor(int interfaceIndex, InetAddress address) throws KernelException {
        NetlinkSocket.Reply<NeighborEntry> reply = socket.ask(
                InterfaceCodec.neighborRequest(InterfaceCodec.RTM_GETNEIGH, 0, interfaceIndex, address, 0),
                InterfaceCodec::neighbor);
        // Before Linux 5.0 a request for a single entry is refused, so fall back on listing them all.
        List<NeighborEntry> known =
                reply.ack().isOk() || reply.ack().errno() == Errno.ENOENT ? reply.items() : neighbors();
        for (NeighborEntry entry : known) {
            if (entry.interfaceIndex() == interfaceIndex && entry.address().equals(address)) {
                return Optional.of(entry);
            }
        }
        return Optional.empty();
    }

    private void setStale(int interfaceIndex, InetAddress address, MacAddress mac, int flags) throws KernelException {
        addNeighbor(address, newNeighbor(interfaceIndex, address, mac, NeighborEntry.NUD_STALE, flags));
    }

    private static NetlinkRequest newNeighbor(
            int interfaceIndex, InetAddress address, MacAddress mac, int state, int flags) {
        return InterfaceCodec.neighborRequest(
                        InterfaceCodec.RTM_NEWNEIGH, NetlinkRequest.CREATE | flags, interfaceIndex, address, state)
                .attribute(InterfaceCodec.NDA_LLADDR, mac.bytes());
    }

    private void addNeighbor(InetAddress address, NetlinkRequest request) throws KernelException {
        socket.ask(request, InterfaceCodec::neighbor).ack().require("add the neighbor " + address.getHostAddress());
    }

    int portId() {
        return socket.portId();
    }

    private static NetlinkRequest dumpOf(int type, int headerBytes) {
        return new NetlinkRequest(type, NetlinkRequest.DUMP).bytes(new byte[headerBytes]);
    }

    @Override
    public void close() {
        socket.close();
    }
}
