package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;

/**
 * The kernel's interfaces and addresses at one moment, and those routes of other protocols that matter to us.
 *
 * @param devices by index, in the kernel's order
 */
public record NetState(Map<Integer, NetDevice> devices, List<InterfaceAddress> addresses, List<KernelRoute> routes) {
    public static final NetState EMPTY = new NetState(Map.of(), List.of(), List.of());

    /**
     * Addresses are read before devices. In the other order, an interface that is deleted in between would seem to
     * exist without addresses.
     */
    public NetState withInterfacesFrom(RouteNetlink netlink) throws KernelException {
        List<InterfaceAddress> current = netlink.addresses();
        Map<Integer, NetDevice> byIndex = new LinkedHashMap<>();
        netlink.devices().forEach(device -> byIndex.put(device.index(), device));
        return new NetState(byIndex, current, routes);
    }

    public NetState withRoutesFrom(RouteNetlink netlink, Config config) throws KernelException {
        return new NetState(devices, addresses, netlink.routes(route -> matters(route, config)));
    }

    /** Of a large table, only the few routes are kept that lead to an uplink or to something that we announce. */
    static boolean matters(KernelRoute route, Config config) {
        if (route.type() != KernelRoute.UNICAST
                || route.isSourceSpecific()
                || route.table() == KernelRoute.LOCAL_TABLE
                || route.protocol() == config.kernel().protocol()) {
            return false;
        }
        Prefix prefix = Addresses.prefixOf(route);
        if (prefix.length() <= 1 || isDirect(route)) {
            return prefix.isRoutable();
        }
        for (RedistributionRule rule : config.redistribute()) {
            if (rule.prefix().matches(prefix)) {
                return true;
            }
        }
        for (Prefix announced : config.announce()) {
            if (announced.length() > 0
                    && (Addresses.covers(announced, prefix) || Addresses.covers(prefix, announced))) {
                return true;
            }
        }
        return false;
    }

    static boolean isDirect(KernelRoute route) {
        return route.nextHops().size() == 1 && route.nextHops().get(0).gateway().isEmpty();
    }

    Optional<NetDevice> running(int index) {
        return Optional.ofNullable(devices.get(index)).filter(NetDevice::isRunning);
    }

    /** The interfaces by which the route can carry packets now. */
    List<NetDevice> exitsOf(KernelRoute route) {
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
    List<Address> addressesWithin(Collection<Prefix> prefixes) {
        List<Address> within = new ArrayList<>();
        for (InterfaceAddress each : addresses) {
            Address address = Addresses.of(each.address());
            for (Prefix prefix : prefixes) {
                if (prefix.length() > 1 && prefix.contains(address) && Addresses.isAnnounceable(each)) {
                    within.add(address);
                    break;
                }
            }
        }
        return within;
    }
}
