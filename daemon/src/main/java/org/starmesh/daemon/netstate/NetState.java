package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;

/**
 * The kernel's interfaces and addresses at one moment, and the routes of other programs.
 *
 * @param devices by index, in the kernel's order
 * @param routes the few routes that say where this node is: unicast routes of length 0 or 1, and those that the kernel
 *     makes for the subnets of its addresses
 * @param foreign these and the other routes. Unlike the rest, it goes on changing.
 */
public record NetState(
        Map<Integer, NetDevice> devices,
        List<InterfaceAddress> addresses,
        List<KernelRoute> routes,
        ForeignRoutes foreign) {
    public static final NetState EMPTY = new NetState(Map.of(), List.of(), List.of(), new ForeignRoutes());

    /**
     * Addresses are read before devices. In the other order, an interface that is deleted in between would seem to
     * exist without addresses.
     */
    public NetState withInterfacesFrom(RouteNetlink netlink) throws KernelException {
        List<InterfaceAddress> current = netlink.addresses();
        Map<Integer, NetDevice> byIndex = new LinkedHashMap<>();
        netlink.devices().forEach(device -> byIndex.put(device.index(), device));
        return new NetState(byIndex, current, routes, foreign);
    }

    public NetState withRoutesFrom(RouteNetlink netlink, Config config, Capacity capacity) throws KernelException {
        RouteTracker tracker = new RouteTracker(netlink, config, capacity);
        tracker.readAll(config);
        return withRoutes(tracker.routes());
    }

    NetState withRoutes(ForeignRoutes index) {
        return new NetState(devices, addresses, index.basicRoutes(), index);
    }

    static boolean isDirect(KernelRoute route) {
        return route.nextHops().size() == 1 && route.nextHops().get(0).gateway().isEmpty();
    }

    /**
     * Where no DHCP server answers, dhcpcd and avahi add a 169.254 address, and a default route without a gateway. That
     * route leads no farther than the link.
     */
    public boolean isLinkLocalFallback(KernelRoute route) {
        if (route.prefixLength() > 0 || !(route.destination() instanceof Inet4Address) || !isDirect(route)) {
            return false;
        }
        NetDevice device = devices.get(route.nextHops().get(0).interfaceIndex());
        return device != null
                && device.usesArp()
                && route.preferredSource()
                        .map(Addresses::isIpv4LinkLocal)
                        .orElseGet(() -> addressesOf(device).stream()
                                .anyMatch(each -> Addresses.isIpv4LinkLocal(each.address())));
    }

    Optional<NetDevice> running(int index) {
        return Optional.ofNullable(devices.get(index)).filter(NetDevice::isRunning);
    }

    /** The interfaces by which the route can carry packets now. */
    public List<NetDevice> exitsOf(KernelRoute route) {
        List<NetDevice> exits = new ArrayList<>();
        for (NextHop hop : route.nextHops()) {
            running(hop.interfaceIndex()).ifPresent(exits::add);
        }
        return exits;
    }

    public List<InterfaceAddress> addressesOf(NetDevice device) {
        List<InterfaceAddress> own = new ArrayList<>();
        for (InterfaceAddress each : addresses) {
            if (each.interfaceIndex() == device.index()) {
                own.add(each);
            }
        }
        return own;
    }

    /**
     * Our announceable addresses, on any interface, that lie within these prefixes. Prefixes of length 0 and 1 are
     * skipped: another gateway may announce them too.
     */
    List<Address> addressesWithin(Set<Prefix> prefixes) {
        List<Address> within = new ArrayList<>();
        for (InterfaceAddress each : addresses) {
            Address address = Addresses.of(each.address());
            for (int length = address.bitLength(); length > 1 && Addresses.isAnnounceable(each); length--) {
                if (prefixes.contains(new Prefix(address.masked(length), length))) {
                    within.add(address);
                    break;
                }
            }
        }
        return within;
    }
}
