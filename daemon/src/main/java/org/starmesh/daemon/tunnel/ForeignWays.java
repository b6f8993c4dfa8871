package org.starmesh.daemon.tunnel;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/** The routes of other programs by which a tunnel can reach an endpoint. */
final class ForeignWays {
    /**
     * @param route with one next hop that can be used, and for a source-specific one, a source that it admits
     * @param isDead a check has found its uplink dead
     */
    record ForeignWay(KernelRoute route, boolean isDead, int cost) {}

    private static final Comparator<ForeignWay> BEST_FIRST = Comparator.comparing(ForeignWay::isDead)
            .thenComparingInt(way -> -way.route().prefixLength())
            .thenComparingInt(ForeignWay::cost)
            .thenComparing(way -> way.route().isSourceSpecific());

    private final NetState view;
    private final Exports exports;
    private final int ownTable;

    ForeignWays(NetState view, Exports exports, int ownTable) {
        this.view = view;
        this.exports = exports;
        this.ownTable = ownTable;
    }

    /** Only the main table and ours count, since it is unknown which packets the others are for. */
    Optional<ForeignWay> best(Address endpoint, TunnelState tunnel) {
        List<ForeignWay> ways = new ArrayList<>();
        for (KernelRoute route : view.foreign().covering(Prefix.host(endpoint))) {
            if (route.table() != KernelRoute.MAIN_TABLE && route.table() != ownTable) {
                continue;
            }
            if (route.discards() && !route.isSourceSpecific() && route.table() == KernelRoute.MAIN_TABLE) {
                break;
            }
            for (NextHop hop : route.nextHops()) {
                if (route.type() == KernelRoute.UNICAST && !view.isLinkLocalFallback(route) && isUsable(hop, tunnel)) {
                    way(route, hop).ifPresent(ways::add);
                }
            }
        }
        return ways.stream().min(BEST_FIRST);
    }

    /** Whether a route of another table may take the endpoint's packets once ours has passed them on. */
    boolean existElsewhere(Address endpoint) {
        return view.foreign().covering(Prefix.host(endpoint)).stream()
                .anyMatch(route -> route.type() == KernelRoute.UNICAST
                        && route.table() != KernelRoute.MAIN_TABLE
                        && route.table() != ownTable);
    }

    private boolean isUsable(NextHop hop, TunnelState tunnel) {
        NetDevice device = view.devices().get(hop.interfaceIndex());
        return device != null
                && device.isRunning()
                && device.index() != tunnel.device().index();
    }

    private Optional<ForeignWay> way(KernelRoute route, NextHop hop) {
        Prefix prefix = Addresses.prefixOf(route);
        Prefix sources = prefix.source();
        Optional<InetAddress> source = route.preferredSource();
        if (sources != null && source.isEmpty()) {
            source = ownAddressIn(sources);
            if (source.isEmpty()) {
                return Optional.empty();
            }
        }
        Optional<RouteMatch> match = exports.matches(prefix).stream()
                .filter(each -> each.route().equals(route) && each.nextHop().equals(Optional.of(hop)))
                .findFirst();
        KernelRoute narrowed = new KernelRoute(
                route.destination(),
                route.prefixLength(),
                route.source(),
                route.type(),
                route.table(),
                route.protocol(),
                route.metric(),
                source,
                List.of(new NextHop(hop.interfaceIndex(), hop.gateway(), hop.onLink(), 1)));
        return Optional.of(new ForeignWay(
                narrowed,
                match.filter(exports::isDead).isPresent(),
                match.map(each -> each.rule().cost().value()).orElse(0)));
    }

    private Optional<InetAddress> ownAddressIn(Prefix sources) {
        return view.addresses().stream()
                .filter(each -> each.isUsable() && Addresses.isAnnounceable(each))
                .map(each -> Addresses.of(each.address()))
                .filter(sources::contains)
                .min(Comparator.naturalOrder())
                .map(Addresses::inet);
    }
}
