package org.starmesh.daemon.fib;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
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
        KernelRoute chosen = picture.foreign(prefix).stream().findFirst().orElse(null);
        if (chosen == null || isConnectedSubnet(chosen)) {
            return Optional.empty();
        }
        Optional<KernelRoute> learned = picture.learned(prefix);
        if (picture.foreign(prefix).stream().allMatch(picture.view()::isLinkLocalFallback)) {
            return learned.or(() -> picture.searching(prefix)).filter(_route -> picture.beatsLearned(chosen));
        }
        if (learned.isEmpty()) {
            // An on-demand router learns a route only from a packet that reaches it, which a dead route prevents.
            boolean allAreDead = isDead(chosen) && matches(prefix).allMatch(picture.exports()::isDead);
            return allAreDead && !prefix.isSourceSpecific() ? picture.searching(prefix) : betterUplink(prefix);
        }
        boolean hasCost = picture.exports()
                .costOf(prefix)
                .filter(cost -> cost.value() > 0)
                .isPresent();
        return learned.filter(_route ->
                picture.beatsLearned(chosen) && (hasCost || matches(prefix).anyMatch(picture.exports()::isDead)));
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
        KernelRoute chosen = picture.foreign(prefix).stream()
                .filter(route -> route.nextHops().isEmpty()
                        || !picture.view().exitsOf(route).isEmpty())
                .findFirst()
                .orElse(null);
        if (best == null || usable.stream().noneMatch(match -> match.route().equals(chosen) && isWorse(match, best))) {
            return Optional.empty();
        }
        KernelRoute route = best.route();
        List<NextHop> hops = route.nextHops().stream()
                .filter(hop -> usable.stream()
                        .anyMatch(
                                match -> match.route().equals(route) && !isWorse(match, best) && leavesBy(match, hop)))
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

    private static boolean leavesBy(RouteMatch match, NextHop hop) {
        return match.device()
                .filter(device -> device.index() == hop.interfaceIndex())
                .isPresent();
    }

    private Stream<RouteMatch> matches(Prefix prefix) {
        return picture.exports().matches(prefix).stream().filter(match -> picture.isInOurTable(match.route()));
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
