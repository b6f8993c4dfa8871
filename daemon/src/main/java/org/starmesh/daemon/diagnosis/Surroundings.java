package org.starmesh.daemon.diagnosis;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.RouteProtocols;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.route.RouteOracle;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Names;

/**
 * What the checks share: the node, and the kernel around it.
 *
 * @param devices all interfaces, by index
 * @param installed the daemon's routes that lead into the mesh
 * @param tun the TUN device of an on-demand mode
 */
record Surroundings(
        Config config,
        NodeView node,
        RouteNetlink netlink,
        RouteOracle oracle,
        Map<Integer, NetDevice> devices,
        List<KernelRoute> installed,
        Optional<NetDevice> tun) {
    static Surroundings read(Config config, NodeView node, RouteNetlink netlink, RouteOracle oracle)
            throws KernelException {
        Map<Integer, NetDevice> devices = new HashMap<>();
        netlink.devices().forEach(device -> devices.put(device.index(), device));
        Optional<NetDevice> tun = devices.values().stream()
                .filter(device -> config.mode().isOnDemand() && device.name().equals(config.tunName()))
                .findAny();
        Set<Integer> intoMesh = Stream.concat(node.meshDevices().stream(), tun.stream())
                .map(NetDevice::index)
                .collect(Collectors.toSet());
        List<KernelRoute> installed = netlink.routes(
                RouteScope.table(config.kernel().table())
                        .protocol(config.kernel().protocol()),
                route -> !route.nextHops().isEmpty()
                        && intoMesh.contains(route.nextHops().get(0).interfaceIndex()));
        return new Surroundings(config, node, netlink, oracle, devices, installed, tun);
    }

    boolean isOurs(KernelRoute route) {
        return route.protocol() == config.kernel().protocol();
    }

    /** The route that this node's own packets take to one address of the prefix. */
    Optional<KernelRoute> routeTo(Prefix prefix) throws KernelException {
        Optional<InetAddress> source =
                Optional.ofNullable(prefix.source()).map(Samples::of).map(Addresses::inet);
        return oracle.routeFor(new RouteOracle.Query(Addresses.inet(Samples.of(prefix)), source, Optional.empty()));
    }

    boolean isInMesh(NetDevice device) {
        return config.routesOn(device.name()) || tun.equals(Optional.of(device));
    }

    Optional<NetDevice> deviceOf(NextHop hop) {
        return Optional.ofNullable(devices.get(hop.interfaceIndex()));
    }

    /** The link to the neighbor that is the next hop's gateway. */
    Optional<NeighborStatus> linkOf(NextHop hop) {
        return deviceOf(hop)
                .flatMap(device -> hop.gateway().flatMap(gateway -> node.linkTo(device, Addresses.of(gateway))));
    }

    /** Whether the route has one next hop, which left the kernel's last request for its MAC address unanswered. */
    boolean nextHopIsSilent(KernelRoute route) throws KernelException {
        if (route.nextHops().size() != 1) {
            return false;
        }
        NextHop hop = route.nextHops().get(0);
        Optional<InetAddress> address = hop.gateway()
                .or(() -> Optional.of(route.destination()).filter(host -> HiddenRouteFindings.isHost(route)));
        return address.isPresent()
                && netlink.neighbor(hop.interfaceIndex(), address.get())
                        .filter(NeighborEntry::isUnanswered)
                        .isPresent();
    }

    /** In the words of {@code ip route}, and exact enough for {@code ip route del}. */
    String describe(KernelRoute route) {
        StringBuilder text = new StringBuilder(leadsNowhere(route) ? discarding(route.type()) + " " : "")
                .append(Addresses.prefixOf(route));
        if (route.nextHops().size() == 1) {
            NextHop hop = route.nextHops().get(0);
            hop.gateway()
                    .map(Addresses::of)
                    .ifPresent(gateway -> text.append(" via ")
                            .append(route.destination() instanceof Inet4Address && !gateway.isIpv4() ? "inet6 " : "")
                            .append(gateway));
            deviceOf(hop).ifPresent(device -> text.append(" dev ").append(Names.shellWord(device.name())));
        }
        if (route.table() != KernelRoute.MAIN_TABLE) {
            text.append(" table ").append(tableName(route.table()));
        }
        return text + " proto " + RouteProtocols.nameOf(route.protocol()) + " metric "
                + Integer.toUnsignedString(route.metric());
    }

    static boolean leadsNowhere(KernelRoute route) {
        return route.discards() || route.type() == KernelRoute.THROW;
    }

    static String discarding(int type) {
        return switch (type) {
            case KernelRoute.BLACKHOLE -> "blackhole";
            case KernelRoute.PROHIBIT -> "prohibit";
            case KernelRoute.THROW -> "throw";
            default -> "unreachable";
        };
    }

    static String tableName(int table) {
        return table == KernelRoute.MAIN_TABLE ? "main" : Integer.toUnsignedString(table);
    }
}
