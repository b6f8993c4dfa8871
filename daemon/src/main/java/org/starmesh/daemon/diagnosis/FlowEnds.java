package org.starmesh.daemon.diagnosis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.sys.KernelException;

/** Where the traffic that this node forwards may begin and end: behind its neighbors, and in the networks that it announces. */
final class FlowEnds {
    private static final int MAX_NETWORKS = 16;
    private static final int MAX_LOOKUPS = 256;

    /** Its address is empty if it could be any. */
    record End(NetDevice device, Optional<Address> address) {
        End(NetDevice device) {
            this(device, Optional.empty());
        }

        End(NetDevice device, Address address) {
            this(device, Optional.of(address));
        }
    }

    /** A prefix, and the interface that leads to it. */
    record Network(Prefix prefix, NetDevice device) {
        End host() {
            return new End(device, Samples.of(prefix));
        }

        boolean isIpv4() {
            return prefix.address().isIpv4();
        }

        boolean isInternet() {
            return Samples.isDefault(prefix);
        }

        /** Whether a packet from this address has any business there. */
        boolean serves(Address sender) {
            Prefix sources = prefix.source();
            return sources != null
                    ? sources.contains(sender)
                    : sender.isIpv4() == isIpv4()
                            && (isIpv4() || !isInternet() || Samples.GLOBAL_IPV6.contains(sender));
        }
    }

    private final Map<NeighborStatus, List<Prefix>> routed = new HashMap<>();
    private final List<Network> announced;

    FlowEnds(Surroundings here) throws KernelException {
        Map<NextHop, List<Prefix>> byHop = here.installed().stream()
                .collect(Collectors.groupingBy(
                        route -> route.nextHops().get(0),
                        LinkedHashMap::new,
                        Collectors.mapping(Addresses::prefixOf, Collectors.toList())));
        byHop.forEach((hop, prefixes) -> here.linkOf(hop)
                .ifPresent(link ->
                        routed.computeIfAbsent(link, first -> new ArrayList<>()).addAll(prefixes)));
        // Clients' networks come before routers' addresses, since a firewall may be meant to serve only them.
        routed.values().forEach(prefixes -> prefixes.sort(Comparator.comparingInt(Prefix::length)));
        announced = announced(here);
    }

    /** The neighbor's own address, and one of each prefix that is routed to it, except the Internet. */
    Stream<Address> behind(NeighborStatus link) {
        Stream<Address> own = Stream.of(link.peer().address()).filter(Address::isIpv4);
        return Stream.concat(
                        own,
                        routedTo(link)
                                .filter(prefix -> !Samples.isDefault(prefix))
                                .map(Samples::of))
                .distinct();
    }

    Stream<Prefix> routedTo(NeighborStatus link) {
        return routed.getOrDefault(link, List.of()).stream();
    }

    /** A LAN and an uplink for each family, source prefix and interface outside the mesh that has them. */
    List<Network> announced() {
        return announced;
    }

    private static List<Network> announced(Surroundings here) throws KernelException {
        Map<List<Object>, Network> networks = new LinkedHashMap<>();
        BiConsumer<Prefix, NetDevice> add = (prefix, device) -> {
            Network network = new Network(prefix, device);
            if (!here.isInMesh(device) && !device.isLoopback() && networks.size() < MAX_NETWORKS) {
                networks.putIfAbsent(
                        List.of(device, network.isIpv4(), network.isInternet(), Optional.ofNullable(prefix.source())),
                        network);
            }
        };
        here.node()
                .redistributed()
                .forEach(match -> match.device().ifPresent(device -> add.accept(match.prefix(), device)));
        for (Prefix prefix :
                here.config().announced().keySet().stream().limit(MAX_LOOKUPS).toList()) {
            here.routeTo(prefix)
                    .filter(route -> route.type() == KernelRoute.UNICAST)
                    .ifPresent(route -> route.nextHops()
                            .forEach(hop -> here.deviceOf(hop).ifPresent(device -> add.accept(prefix, device))));
        }
        return List.copyOf(networks.values());
    }
}
