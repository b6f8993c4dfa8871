package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.NamePattern;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * What this node announces.
 *
 * @param exits the interfaces behind which the announced IPv4 prefixes lie. Replies arrive there, so they must forward.
 * @param uplinks the interfaces whose routes are redistributed, or would be if they had a carrier
 */
public record Exports(Set<Prefix> prefixes, Set<String> exits, Set<String> uplinks) {
    /**
     * The addresses of a mesh interface are announced even while it is down, since other interfaces can still reach
     * them.
     */
    public static Exports of(Config config, NetState view, List<Candidate> candidates) {
        Exports exports = new Exports(new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashSet<>());
        for (Candidate candidate : candidates) {
            candidate.addresses().forEach(address -> exports.prefixes.add(Prefix.host(address)));
        }
        for (Prefix prefix : config.announce()) {
            exports.prefixes.add(prefix);
            routesTo(prefix, view).forEach(route -> exports.addExits(route, view));
        }
        for (KernelRoute route : view.routes()) {
            for (RedistributionRule rule : config.redistribute()) {
                if (isChosen(route, rule)) {
                    exports.redistribute(route, rule.interfaceName(), view);
                }
            }
        }
        return exports;
    }

    public boolean hasIpv6() {
        return prefixes.stream().anyMatch(prefix -> !prefix.address().isIpv4());
    }

    private void addExits(KernelRoute route, NetState view) {
        for (NetDevice exit : view.exitsOf(route)) {
            if (route.destination() instanceof Inet4Address && !exit.isLoopback()) {
                exits.add(exit.name());
            }
        }
    }

    private void redistribute(KernelRoute route, NamePattern interfaceName, NetState view) {
        for (NextHop hop : route.nextHops()) {
            NetDevice device = view.devices().get(hop.interfaceIndex());
            if (device != null && interfaceName.matches(device.name())) {
                uplinks.add(device.name());
                if (device.isRunning()) {
                    prefixes.add(Addresses.prefixOf(route));
                    addExits(route, view);
                }
            }
        }
    }

    private static boolean isChosen(KernelRoute route, RedistributionRule rule) {
        return route.table() == rule.table()
                && route.protocol() == rule.protocol().orElse(route.protocol())
                && rule.prefix().matches(Addresses.prefixOf(route));
    }

    /**
     * The kernel routes by which an announced prefix is reached: those inside it, or else the narrowest that covers it.
     * An announced default route is reached by routes of length 0 or 1.
     */
    private static List<KernelRoute> routesTo(Prefix announced, NetState view) {
        List<KernelRoute> inside = new ArrayList<>();
        TreeMap<Integer, List<KernelRoute>> around = new TreeMap<>();
        for (KernelRoute route : view.routes()) {
            Prefix prefix = Addresses.prefixOf(route);
            if (Addresses.covers(announced, prefix) && (announced.length() > 0 || prefix.length() <= 1)) {
                inside.add(route);
            } else if (Addresses.covers(prefix, announced)) {
                around.computeIfAbsent(prefix.length(), length -> new ArrayList<>())
                        .add(route);
            }
        }
        boolean liesHere = !view.addressesWithin(List.of(announced)).isEmpty();
        if (announced.length() == 0 && inside.isEmpty()) {
            // This node has no default route of its own, so the one that it announces leads to its attached networks.
            return view.routes().stream()
                    .filter(route -> Addresses.covers(announced, Addresses.prefixOf(route)))
                    .toList();
        }
        return !inside.isEmpty() || liesHere || around.isEmpty()
                ? inside
                : around.lastEntry().getValue();
    }
}
