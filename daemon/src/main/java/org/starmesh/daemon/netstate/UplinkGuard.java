package org.starmesh.daemon.netstate;

import java.net.InetAddress;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * Refuses learned prefixes that would divert traffic for the subnets or gateways of interfaces outside the mesh.
 * Immutable.
 *
 * @param subnets the subnets of interfaces outside the mesh, each with the name of its interface
 * @param meshSubnets the subnets of mesh interfaces. Where one lies inside a guarded subnet, routes within it are
 *     allowed.
 */
public record UplinkGuard(Map<Prefix, String> subnets, Set<Prefix> meshSubnets, Set<Gateway> gateways) {
    public static final UplinkGuard NONE = new UplinkGuard(Map.of(), Set.of(), Set.of());

    /**
     * The next hop of a default route outside the mesh.
     *
     * @param reachedByLength the prefix length of the route that reaches it now. Only a longer prefix could divert it.
     */
    record Gateway(Address address, String interfaceName, int reachedByLength) {}

    public static UplinkGuard of(NetState view, List<Candidate> candidates) {
        Set<String> mesh = new HashSet<>();
        candidates.forEach(candidate -> mesh.add(candidate.name()));
        UplinkGuard guard = new UplinkGuard(new LinkedHashMap<>(), new HashSet<>(), new LinkedHashSet<>());
        for (InterfaceAddress each : view.addresses()) {
            view.running(each.interfaceIndex())
                    .ifPresent(device -> guard.connect(Addresses.subnetOf(each), device, mesh));
        }
        for (KernelRoute route : view.routes()) {
            if (route.protocol() == KernelRoute.BY_KERNEL && NetState.isDirect(route)) {
                view.exitsOf(route).forEach(device -> guard.connect(Addresses.prefixOf(route), device, mesh));
            } else if (route.prefixLength() == 0) {
                route.nextHops().forEach(hop -> guard.addGateway(hop, view, mesh));
            }
        }
        return guard;
    }

    private void connect(Prefix subnet, NetDevice device, Set<String> mesh) {
        if (device.isLoopback() || subnet.length() == 0 || !subnet.isRoutable()) {
            return;
        }
        if (!mesh.contains(device.name())) {
            subnets.putIfAbsent(subnet, device.name());
        } else if (subnet.length() < subnet.address().bitLength()) {
            meshSubnets.add(subnet);
        }
    }

    private void addGateway(NextHop hop, NetState view, Set<String> mesh) {
        NetDevice device = view.running(hop.interfaceIndex()).orElse(null);
        InetAddress gateway = hop.gateway().orElse(null);
        if (device == null || gateway == null || mesh.contains(device.name()) || Addresses.isIpv6LinkLocal(gateway)) {
            return;
        }
        Address address = Addresses.of(gateway);
        int length = 0;
        for (KernelRoute route : view.routes()) {
            if (Addresses.prefixOf(route).contains(address)) {
                length = Math.max(length, route.prefixLength());
            }
        }
        gateways.add(new Gateway(address, device.name(), length));
    }

    /** Why the prefix must not be installed, if it must not. */
    public Optional<String> objection(Prefix learned) {
        for (Gateway gateway : gateways) {
            if (learned.length() > gateway.reachedByLength() && learned.contains(gateway.address())) {
                return Optional.of(
                        "it would capture the gateway " + gateway.address() + " on " + gateway.interfaceName());
            }
        }
        for (Map.Entry<Prefix, String> subnet : subnets.entrySet()) {
            if (Addresses.covers(subnet.getKey(), learned) && !isMeshRange(learned, subnet.getKey())) {
                return Optional.of("it would capture addresses of " + subnet.getKey() + " on " + subnet.getValue());
            }
        }
        return Optional.empty();
    }

    private boolean isMeshRange(Prefix learned, Prefix within) {
        return meshSubnets.stream().anyMatch(mesh -> Addresses.covers(within, mesh) && Addresses.covers(mesh, learned));
    }
}
