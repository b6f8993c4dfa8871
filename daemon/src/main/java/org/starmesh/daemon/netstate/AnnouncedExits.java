package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.netstate.ForeignRoutes.Outlet;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;

/**
 * Finds the interfaces behind which the IPv4 prefixes of {@code announce} lie. A prefix is reached by the routes inside
 * it, or else by the narrowest that covers it. The answer is the union of what each prefix, announced or routed,
 * contributes, so that one changed route needs few new answers.
 */
final class AnnouncedExits {
    /** Stands for the interfaces of the default routes, so that a new default route changes no contribution. */
    private static final int BY_DEFAULT_ROUTE = 0;

    private static final Prefix DEFAULT = new Prefix(Address.ipv4(0), 0);

    private final NestedPrefixes<Cost> announced;

    AnnouncedExits(Map<Prefix, Cost> announced) {
        this.announced = NestedPrefixes.of(announced);
    }

    /** The announced prefixes around or inside this one, whose contribution a route or an address there may change. */
    List<Prefix> dependingOn(Prefix changed) {
        if (!changed.address().isIpv4() || changed.length() == 0) {
            return List.of();
        }
        List<Prefix> prefixes = announced.around(changed);
        announced.inside(changed).forEach(prefixes::add);
        return prefixes;
    }

    /** The indexes of the interfaces that this prefix contributes. */
    Set<Integer> of(Prefix prefix, NetState view, Predicate<Prefix> holdsOwnAddress) {
        Set<Integer> exits = new HashSet<>();
        if (!prefix.address().isIpv4() || announced.around(prefix).stream().allMatch(around -> around.length() == 0)) {
            return exits;
        }
        List<KernelRoute> routes = unicast(view.foreign().to(prefix).stream()).toList();
        if (routes.isEmpty()
                && announced.get(prefix) != null
                && !holdsOwnAddress.test(prefix)
                && unicast(view.foreign().within(prefix)).findAny().isEmpty()) {
            List<KernelRoute> around =
                    unicast(view.foreign().covering(prefix).stream()).toList();
            int length = around.isEmpty() ? 0 : around.get(0).prefixLength();
            if (length == 0) {
                exits.add(BY_DEFAULT_ROUTE);
                return exits;
            }
            routes = around.stream()
                    .filter(route -> route.prefixLength() == length)
                    .toList();
        }
        routes.forEach(route -> route.nextHops().forEach(hop -> exits.add(hop.interfaceIndex())));
        return exits;
    }

    private static Stream<KernelRoute> unicast(Stream<KernelRoute> routes) {
        return routes.filter(route -> route.type() == KernelRoute.UNICAST);
    }

    /** The interfaces that the contributions stand for, and those of an announced default route, if they can forward. */
    Set<String> names(Set<Integer> contributed, NetState view) {
        boolean announcesDefault = announced.get(DEFAULT) != null;
        List<KernelRoute> basic = view.routes().stream()
                .filter(route -> route.destination() instanceof Inet4Address)
                .toList();
        boolean hasDefault = basic.stream().anyMatch(route -> route.prefixLength() <= 1);
        List<NetDevice> devices = new ArrayList<>();
        contributed.forEach(index -> view.running(index).ifPresent(devices::add));
        for (KernelRoute route : basic) {
            if (announcesDefault
                    ? route.prefixLength() <= 1
                    : route.prefixLength() == 0 && contributed.contains(BY_DEFAULT_ROUTE)) {
                devices.addAll(view.exitsOf(route));
            }
        }
        if (announcesDefault && !hasDefault) {
            // This node has no default route of its own, so the one that it announces leads to its attached networks.
            view.devices().values().stream()
                    .filter(device -> device.isRunning()
                            && !view.foreign()
                                    .prefixesBy(new Outlet(device.index(), true))
                                    .isEmpty())
                    .forEach(devices::add);
        }
        Set<String> names = new TreeSet<>();
        devices.stream().filter(device -> !device.isLoopback()).forEach(device -> names.add(device.name()));
        return names;
    }
}
