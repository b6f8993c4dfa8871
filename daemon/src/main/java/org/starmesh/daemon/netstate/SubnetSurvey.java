package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.netstate.UplinkGuard.Gateway;
import org.starmesh.daemon.netstate.UplinkGuard.Subnet;
import org.starmesh.daemon.netstate.UplinkGuard.Use;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/** Tells uplinks from client LANs, for the {@link UplinkGuard}. */
public final class SubnetSurvey {
    /**
     * The subnets that each interface had when it last had a default route. The route may be missing for a while, as
     * when a modem redials, so only new addresses show that the interface has another use.
     */
    private final Map<String, Set<Prefix>> uplinks = new HashMap<>();

    private Map<Prefix, Cost> indexed = Map.of();
    private NestedPrefixes<Cost> announced = new NestedPrefixes<>();

    public UplinkGuard guard(Config config, NetState view, List<Candidate> candidates) {
        if (!config.announced().equals(indexed)) {
            announced = NestedPrefixes.of(config.announced());
        }
        indexed = config.announced();
        Set<String> mesh = candidates.stream().map(Candidate::name).collect(Collectors.toSet());
        Map<NetDevice, Set<Prefix>> connected = connected(view);
        uplinks.keySet()
                .retainAll(view.devices().values().stream().map(NetDevice::name).collect(Collectors.toSet()));
        List<Gateway> gateways = new ArrayList<>();
        for (KernelRoute route : view.routes()) {
            for (NextHop hop : route.prefixLength() <= 1 ? route.nextHops() : List.<NextHop>of()) {
                NetDevice device = view.devices().get(hop.interfaceIndex());
                if (device != null && !mesh.contains(device.name()) && !isLinkLocal(route, hop, view)) {
                    Optional.ofNullable(connected.get(device)).ifPresent(its -> uplinks.put(device.name(), its));
                    hop.gateway()
                            .filter(gateway -> device.isRunning() && !gateway.isLinkLocalAddress())
                            .ifPresent(gateway -> gateways.add(gateway(Addresses.of(gateway), device, view)));
                }
            }
        }
        List<Subnet> subnets = new ArrayList<>();
        connected.forEach((device, prefixes) -> {
            Set<Prefix> own = view.addressesOf(device).stream()
                    .map(each -> Prefix.host(Addresses.of(each.address())))
                    .collect(Collectors.toSet());
            for (Prefix prefix : prefixes) {
                if (!mesh.contains(device.name())) {
                    boolean hasClients = !isUplink(device, prefixes, config) && isOffered(prefix, device, config, own);
                    subnets.add(new Subnet(prefix, hasClients ? Use.CLIENTS : Use.PROTECTED, device.name()));
                } else if (prefix.length() < prefix.address().bitLength()) {
                    subnets.add(new Subnet(prefix, Use.MESH, device.name()));
                }
            }
        });
        return UplinkGuard.of(subnets, gateways);
    }

    /** The subnets of each running interface. */
    private static Map<NetDevice, Set<Prefix>> connected(NetState view) {
        Map<NetDevice, Set<Prefix>> connected = new TreeMap<>(Comparator.comparingInt(NetDevice::index));
        BiConsumer<NetDevice, Prefix> add = (device, subnet) -> {
            if (!device.isLoopback() && subnet.length() > 0 && Addresses.isAnnounceable(subnet)) {
                connected.computeIfAbsent(device, key -> new HashSet<>()).add(subnet.destination());
            }
        };
        for (InterfaceAddress each : view.addresses()) {
            view.running(each.interfaceIndex()).ifPresent(device -> add.accept(device, Addresses.subnetOf(each)));
        }
        for (KernelRoute route : view.routes()) {
            if (route.protocol() == KernelRoute.BY_KERNEL && NetState.isDirect(route)) {
                view.exitsOf(route).forEach(device -> add.accept(device, Addresses.prefixOf(route)));
            }
        }
        return connected;
    }

    /** A gateway in 169.254.0.0/16 marks no uplink either: nothing learned in the other subnets can divert it. */
    private static boolean isLinkLocal(KernelRoute route, NextHop hop, NetState view) {
        return view.isLinkLocalFallback(route)
                || hop.gateway().filter(Addresses::isIpv4LinkLocal).isPresent();
    }

    private static Gateway gateway(Address address, NetDevice device, NetState view) {
        int length = view.foreign().covering(Prefix.host(address)).stream()
                .filter(route -> route.type() == KernelRoute.UNICAST && !route.isSourceSpecific())
                .mapToInt(KernelRoute::prefixLength)
                .max()
                .orElse(0);
        return new Gateway(address, device.name(), length);
    }

    /** A rule that offers an interface's default route marks it even before it has had one. */
    private boolean isUplink(NetDevice device, Set<Prefix> subnets, Config config) {
        return !Collections.disjoint(subnets, uplinks.getOrDefault(device.name(), Set.of()))
                || config.redistribute().stream()
                        .anyMatch(rule -> rule.prefix().matchesOnlyDefaults()
                                && rule.interfaceName().text().equals(device.name()));
    }

    /**
     * Whether the node is set to announce the subnet or a part of it, other than its own address. This asks the
     * configuration and not the routes, so that the answer does not change as clients come and go.
     */
    private boolean isOffered(Prefix subnet, NetDevice device, Config config, Set<Prefix> own) {
        if (!config.exportFilter().test(subnet) && !config.exportFilter().test(Prefix.host(subnet.address()))) {
            return false;
        }
        for (RedistributionRule rule : config.redistribute()) {
            if (rule.interfaceName().matches(device.name())
                    && !rule.prefix().matchesOnlyDefaults()
                    && rule.prefix().source() == null
                    && overlap(rule.prefix().prefix(), subnet)) {
                return true;
            }
        }
        return Stream.concat(announced.around(subnet).stream(), announced.inside(subnet))
                .anyMatch(prefix -> !PrefixRule.actsAsDefault(prefix) && !own.contains(prefix));
    }

    private static boolean overlap(Prefix one, Prefix other) {
        return Addresses.covers(one, other) || Addresses.covers(other, one);
    }
}
