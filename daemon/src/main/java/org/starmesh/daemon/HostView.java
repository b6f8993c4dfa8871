package org.starmesh.daemon;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.InterfaceAddress;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.KernelRoute;
import org.starmesh.kernel.Link;
import org.starmesh.kernel.NextHop;
import org.starmesh.kernel.RouteNetlink;

/**
 * The kernel's interfaces and addresses at one moment, and those routes of other protocols that matter to us.
 *
 * @param links by index, in the kernel's order
 */
record HostView(Map<Integer, Link> links, List<InterfaceAddress> addresses, List<KernelRoute> routes) {
    static final HostView EMPTY = new HostView(Map.of(), List.of(), List.of());

    /** Addresses are read first, so that an interface that is being deleted does not seem just to have lost them. */
    HostView withInterfacesFrom(RouteNetlink netlink) throws KernelException {
        List<InterfaceAddress> current = netlink.addresses();
        Map<Integer, Link> byIndex = new LinkedHashMap<>();
        netlink.links().forEach(link -> byIndex.put(link.index(), link));
        return new HostView(byIndex, current, routes);
    }

    HostView withRoutesFrom(RouteNetlink netlink, Config config) throws KernelException {
        return new HostView(links, addresses, netlink.routes(route -> matters(route, config)));
    }

    /** Of a large table, only the few routes are kept that lead to an uplink or to something that we announce. */
    static boolean matters(KernelRoute route, Config config) {
        if (route.type() != KernelRoute.UNICAST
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

    Optional<Link> running(int index) {
        return Optional.ofNullable(links.get(index)).filter(Link::isRunning);
    }

    /** The interfaces by which the route can carry packets now. */
    List<Link> exitsOf(KernelRoute route) {
        List<Link> exits = new ArrayList<>();
        for (NextHop hop : route.nextHops()) {
            running(hop.interfaceIndex()).ifPresent(exits::add);
        }
        return exits;
    }

    List<InterfaceAddress> addressesOf(Link link) {
        List<InterfaceAddress> own = new ArrayList<>();
        for (InterfaceAddress each : addresses) {
            if (each.interfaceIndex() == link.index()) {
                own.add(each);
            }
        }
        return own;
    }

    /** The lasting addresses, on any interface, that these prefixes make reachable. A default route promises none. */
    List<Address> addressesWithin(Collection<Prefix> prefixes) {
        List<Address> within = new ArrayList<>();
        for (InterfaceAddress each : addresses) {
            Address address = Addresses.of(each.address());
            for (Prefix prefix : prefixes) {
                if (prefix.length() > 1 && prefix.contains(address) && Addresses.isLasting(each)) {
                    within.add(address);
                    break;
                }
            }
        }
        return within;
    }
}
