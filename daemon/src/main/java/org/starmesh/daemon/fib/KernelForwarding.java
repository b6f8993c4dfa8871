package org.starmesh.daemon.fib;

import java.net.InetAddress;
import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Action;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteOracle;
import org.starmesh.kernel.sys.KernelException;

/** Asks the kernel what it does with a traced packet, so that static routes and policy rules count too. */
public final class KernelForwarding {
    private KernelForwarding() {}

    /** Of several next hops, the one with the greatest weight is taken. */
    public static Event.LookedUp lookUp(Action.LookUp query, Map<Integer, NetDevice> devices) throws KernelException {
        Optional<KernelRoute> route = routeFor(query, devices.values());
        Optional<Peer> nextHop = route.filter(found -> found.type() == KernelRoute.UNICAST)
                .flatMap(found -> found.nextHops().stream().max(Comparator.comparingInt(NextHop::weight)))
                .map(hop -> new Peer(
                        Optional.ofNullable(devices.get(hop.interfaceIndex()))
                                .map(NetDevice::name)
                                .orElse(""),
                        hop.gateway().map(Addresses::of).orElse(query.destination())));
        return new Event.LookedUp(
                query, route.filter(found -> found.type() == KernelRoute.LOCAL).isPresent(), nextHop);
    }

    /**
     * The kernel refuses a foreign source for a packet that comes in by no interface. That is so where the way back
     * begins at a gateway, and then the source is left out.
     */
    private static Optional<KernelRoute> routeFor(Action.LookUp query, Collection<NetDevice> devices)
            throws KernelException {
        InetAddress destination = Addresses.inet(query.destination());
        Optional<NetDevice> input = devices.stream()
                .filter(device -> query.arrivesBy().equals(Optional.of(device.name())))
                .findFirst()
                .filter(_device -> query.source().isPresent());
        try (RouteOracle oracle = RouteOracle.open()) {
            Optional<KernelRoute> route = oracle.routeFor(
                    new RouteOracle.Query(destination, query.source().map(Addresses::inet), input));
            return route.isPresent() || input.isPresent()
                    ? route
                    : oracle.routeFor(new RouteOracle.Query(destination, Optional.empty(), Optional.empty()));
        }
    }
}
