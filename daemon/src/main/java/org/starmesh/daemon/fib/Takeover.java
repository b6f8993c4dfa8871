package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/** Decides when a foreign route that the kernel prefers must give way, because it is dead or dearer than another. */
final class Takeover {
    private static final Comparator<RouteMatch> CHEAPEST = Comparator.<RouteMatch>comparingInt(
                    match -> match.rule().cost().value())
            .thenComparing(match -> match.route().metric(), Integer::compareUnsigned);

    private final KernelPicture picture;

    Takeover(KernelPicture picture) {
        this.picture = picture;
    }

    /** The route that must carry the prefix's packets, if the kernel would choose a foreign one instead. */
    Optional<KernelRoute> successor(Prefix prefix) {
        List<KernelRoute> foreign = picture.view().foreign().to(prefix);
        if (foreign.isEmpty() || isConnectedSubnet(foreign.get(0))) {
            return Optional.empty();
        }
        List<KernelRoute> inOurTable = picture.foreign(prefix);
        Optional<KernelRoute> learned = picture.learned(prefix);
        boolean hidesOurs = !inOurTable.isEmpty() && picture.beatsLearned(inOurTable.get(0));
        if (!inOurTable.isEmpty() && inOurTable.stream().allMatch(picture.view()::isLinkLocalFallback)) {
            return learned.or(() -> picture.searching(prefix)).filter(_route -> hidesOurs);
        }
        Optional<Cost> offer = picture.exports().costOf(prefix);
        boolean isDead = matches(prefix)
                .anyMatch(match -> picture.isInOurTable(match.route())
                        && picture.exports().isDead(match)
                        && mayBeChosen(match.route()));
        if (learned.isPresent()) {
            boolean hasCost = offer.filter(cost -> cost.value() > 0).isPresent();
            return learned.filter(_route -> hidesOurs && (hasCost || isDead));
        }
        return betterUplink(prefix).or(() -> isDead && offer.isEmpty() ? widerRoute(prefix) : Optional.empty());
    }

    /**
     * Other routers send a withdrawn prefix's packets along the next wider route, and so must this one. In an on-demand
     * mode that may lead to the TUN device, since the router learns a route only from a packet that reaches it.
     */
    private Optional<KernelRoute> widerRoute(Prefix prefix) {
        for (Prefix wider : Addresses.enclosing(prefix)) {
            Optional<KernelRoute> route = picture.learned(wider);
            if (route.isPresent()) {
                return route;
            }
            if (picture.exports().costOf(wider).isPresent()) {
                return successor(wider).or(() -> picture.foreign(wider).stream().findFirst());
            }
            route = picture.catchAll().map(routes -> routes.translated(wider));
            if (route.isPresent()) {
                return route;
            }
        }
        return Optional.empty();
    }

    /**
     * Host routes to the checked IPv4 gateways that only the uplink's own route leads to. While that gives way, a strict
     * reverse path filter would drop their ARP requests, and a working uplink would seem dead.
     */
    List<KernelRoute> routesToGateways(Prefix destination) {
        List<KernelRoute> routes = new ArrayList<>();
        for (RouteMatch match : picture.exports().matches(destination)) {
            NextHop hop = match.nextHop().filter(NextHop::onLink).orElse(null);
            Address gateway = match.path().gateway().orElse(null);
            if (hop != null && gateway != null && gateway.isIpv4() && destination.contains(gateway)) {
                routes.add(picture.route(
                        Prefix.host(gateway),
                        KernelRoute.UNICAST,
                        picture.marks().metric(),
                        Optional.empty(),
                        List.of(new NextHop(hop.interfaceIndex(), Optional.empty(), false, 1))));
            }
        }
        return routes;
    }

    /** Whether a check has found an uplink of the route dead. */
    boolean isDead(KernelRoute route) {
        return matches(Addresses.prefixOf(route))
                .anyMatch(match ->
                        match.route().equals(route) && picture.exports().isDead(match));
    }

    /** A node with several uplinks offers the cheapest live one, and so must use that one. */
    private Optional<KernelRoute> betterUplink(Prefix prefix) {
        List<RouteMatch> usable = matches(prefix).filter(RouteMatch::hasCarrier).toList();
        RouteMatch best = usable.stream()
                .filter(match -> !picture.exports().isDead(match))
                .min(CHEAPEST)
                .orElse(null);
        if (best == null || usable.stream().noneMatch(match -> isWorse(match, best) && mayBeChosen(match.route()))) {
            return Optional.empty();
        }
        KernelRoute route = best.route();
        List<NextHop> hops = usable.stream()
                .filter(match -> match.route().equals(route) && !isWorse(match, best))
                .flatMap(match -> match.nextHop().stream())
                .toList();
        if (hops.size() == 1) {
            NextHop only = hops.get(0);
            hops = List.of(new NextHop(only.interfaceIndex(), only.gateway(), only.onLink(), 1));
        }
        return Optional.of(picture.route(prefix, route.type(), route.metric(), route.preferredSource(), hops));
    }

    private boolean isWorse(RouteMatch match, RouteMatch best) {
        return picture.exports().isDead(match)
                || match.rule().cost().value() > best.rule().cost().value();
    }

    /** It is unknown which the kernel prefers of routes with one metric, or of routes in several foreign tables. */
    private boolean mayBeChosen(KernelRoute route) {
        return picture.view().foreign().to(Addresses.prefixOf(route)).stream()
                .filter(other -> other.nextHops().isEmpty()
                        || !picture.view().exitsOf(other).isEmpty())
                .noneMatch(other -> other.table() == route.table()
                        ? Integer.compareUnsigned(other.metric(), route.metric()) < 0
                        : picture.isInOurTable(other));
    }

    private Stream<RouteMatch> matches(Prefix prefix) {
        return picture.exports().matches(prefix).stream();
    }

    /** The hosts of an attached network are reached directly, whatever a way through the mesh would cost. */
    private boolean isConnectedSubnet(KernelRoute route) {
        if (route.prefixLength() <= 1
                || route.nextHops().size() != 1
                || route.nextHops().get(0).gateway().isPresent()) {
            return false;
        }
        Prefix subnet = Addresses.prefixOf(route);
        return route.protocol() == KernelRoute.BY_KERNEL
                || picture.view().addresses().stream()
                        .anyMatch(each ->
                                each.interfaceIndex() == route.nextHops().get(0).interfaceIndex()
                                        && subnet.contains(Addresses.of(each.address())));
    }
}
