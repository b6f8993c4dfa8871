package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * A kernel route that a redistribution rule matches, by one of its interfaces.
 *
 * @param device empty for a route that discards
 */
public record RouteMatch(RedistributionRule rule, KernelRoute route, Optional<NetDevice> device) {
    /** For each route to the prefix and each of its interfaces, the first rule that matches decides. */
    static List<RouteMatch> all(Prefix prefix, Config config, NetState view) {
        if (config.redistribute().isEmpty()) {
            return List.of();
        }
        List<RouteMatch> matches = new ArrayList<>();
        for (KernelRoute route : view.foreign().to(prefix)) {
            for (Optional<NetDevice> device : devicesOf(route, view)) {
                config.redistribute().stream()
                        .filter(rule -> chooses(rule, route, prefix))
                        .filter(rule -> device.isEmpty()
                                || rule.interfaceName().matches(device.get().name()))
                        .findFirst()
                        .ifPresent(rule -> matches.add(new RouteMatch(rule, route, device)));
            }
        }
        return matches;
    }

    private static List<Optional<NetDevice>> devicesOf(KernelRoute route, NetState view) {
        return route.discards()
                ? List.of(Optional.empty())
                : route.nextHops().stream()
                        .map(hop -> Optional.ofNullable(view.devices().get(hop.interfaceIndex())))
                        .filter(Optional::isPresent)
                        .distinct()
                        .toList();
    }

    /** Whether the rule matches the route, leaving aside the names of its interfaces. */
    static boolean chooses(RedistributionRule rule, KernelRoute route, Prefix prefix) {
        return route.table() == rule.table()
                && route.protocol() == rule.protocol().orElse(route.protocol())
                && rule.prefix().matches(prefix)
                && !isStrayLinkLocal(rule, prefix)
                && (route.discards() ? takesAnchor(rule, prefix) : route.type() == KernelRoute.UNICAST);
    }

    /** DHCP clients leave routes to 169.254.0.0/16 behind, so only a rule for that very range takes them. */
    private static boolean isStrayLinkLocal(RedistributionRule rule, Prefix prefix) {
        return !Addresses.isAnnounceable(prefix)
                && Addresses.isAnnounceable(rule.prefix().prefix());
    }

    /**
     * A route that discards can anchor an aggregate. But systems also make such routes to end a table, as VRFs do, or
     * to block addresses. So a default route is never an anchor, and a rule that takes the whole main table takes none.
     * Nor does a rule with a check, which nothing could answer.
     */
    private static boolean takesAnchor(RedistributionRule rule, Prefix prefix) {
        boolean takesWholeMainTable = rule.prefix().prefix().length() == 0
                && rule.table() == KernelRoute.MAIN_TABLE
                && rule.protocol().isEmpty();
        return prefix.length() > 1
                && !takesWholeMainTable
                && rule.check().isEmpty()
                && rule.interfaceName().text().equals("*");
    }

    public Prefix prefix() {
        return Addresses.prefixOf(route);
    }

    public Exports.Path path() {
        boolean isChecked = !rule.check().isEmpty();
        return new Exports.Path(
                rule,
                device.map(NetDevice::name).orElse(""),
                route.destination() instanceof Inet4Address,
                isChecked ? nextHop().flatMap(NextHop::gateway).map(Addresses::of) : Optional.empty(),
                isChecked ? Optional.ofNullable(prefix().source()) : Optional.empty());
    }

    /** The route's first next hop on the interface. */
    public Optional<NextHop> nextHop() {
        return device.flatMap(exit -> route.nextHops().stream()
                .filter(hop -> hop.interfaceIndex() == exit.index())
                .findFirst());
    }

    public boolean hasCarrier() {
        return device.map(NetDevice::isRunning).orElse(true);
    }
}
