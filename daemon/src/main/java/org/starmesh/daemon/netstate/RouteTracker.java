package org.starmesh.daemon.netstate;

import java.net.Inet4Address;
import java.net.Inet6Address;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import org.starmesh.core.Address;
import org.starmesh.core.Capacity;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.ForeignRoutes.Outlet;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.route.RouteScope;
import org.starmesh.kernel.sys.KernelException;

/** Keeps {@link ForeignRoutes} equal to the kernel's, from events where they tell the outcome and by reading otherwise. */
final class RouteTracker {
    private static final Comparator<NextHop> HOP_ORDER = Comparator.comparingInt(NextHop::interfaceIndex)
            .thenComparing(hop -> hop.gateway().map(Addresses::of).orElse(Address.ipv4(0)));

    private record Reading(RouteInterest interest, ForeignRoutes routes) {}

    private final RouteNetlink netlink;
    private final int maxPrefixes;
    private final ForeignRoutes routes = new ForeignRoutes();
    /**
     * IPv6 prefixes whose next hops differ in protocol or preferred source. The kernel shows only the first hop's, so
     * an event does not tell what it will show next.
     */
    private final Set<Prefix> mixed = new HashSet<>();

    private RouteInterest interest;
    private Set<Address> watched = Set.of();
    private boolean isOverflowing;

    RouteTracker(RouteNetlink netlink, Config config, Capacity capacity) {
        // Not every route that is kept is announced, so there is room for more than a router takes.
        maxPrefixes = capacity.prefixes() * 3 / 2;
        this.netlink = netlink;
        interest = new RouteInterest(config, Set.of(), watched);
    }

    ForeignRoutes routes() {
        return routes;
    }

    /** The limit that has kept routes out since they were last all read. */
    OptionalInt exceededLimit() {
        return isOverflowing ? OptionalInt.of(maxPrefixes) : OptionalInt.empty();
    }

    /** Keeps the routes to these addresses, however large their table. Returns false if all must be read for that. */
    boolean watch(Set<Address> addresses) {
        watched = addresses;
        return interest.watch(addresses);
    }

    /** Returns false if all must be read for this configuration. */
    boolean suits(Config config) {
        return interest.suits(config);
    }

    /** Returns false if all must be read, because the policy rules now look up other tables. */
    boolean suitsPolicyRules() throws KernelException {
        return interest.suits(netlink.tablesInUse());
    }

    void readAll(Config config) throws KernelException {
        Reading reading = read(config, List.of(_route -> true));
        if (isOverflowing) {
            // A flood must not push out the routes that were here before it.
            Predicate<KernelRoute> isOld = route -> routes.prefixes().contains(Addresses.prefixOf(route));
            reading = read(config, List.of(isOld, isOld.negate()));
        }
        interest = reading.interest();
        routes.copy(reading.routes());
        mixed.removeIf(prefix -> routes.to(prefix).isEmpty());
    }

    private Reading read(Config config, List<Predicate<KernelRoute>> passes) throws KernelException {
        RouteInterest next = new RouteInterest(config, netlink.tablesInUse(), watched);
        ForeignRoutes fresh = new ForeignRoutes();
        isOverflowing = false;
        for (Predicate<KernelRoute> pass : passes) {
            for (RouteScope scope : next.scopes()) {
                netlink.forEachRoute(scope, route -> {
                    if (pass.test(route)) {
                        admit(canonical(route), next, fresh);
                    }
                });
            }
        }
        return new Reading(next, fresh);
    }

    /**
     * Reads only the routes of one outlet, some of which the kernel may have dropped without an event. Returns false if
     * all must be read.
     */
    boolean read(Outlet outlet) throws KernelException {
        Set<Prefix> prefixes = new HashSet<>(routes.prefixesBy(outlet));
        if (prefixes.isEmpty()) {
            return true;
        }
        if (outlet.interfaceIndex() == 0) {
            return false;
        }
        int family = outlet.ipv4() ? IpAddresses.AF_INET : IpAddresses.AF_INET6;
        RouteScope through = RouteScope.ALL.family(family).through(outlet.interfaceIndex());
        ForeignRoutes fresh = new ForeignRoutes();
        for (RouteScope scope : interest.scopes()) {
            netlink.forEachRoute(scope.family(family).through(outlet.interfaceIndex()), route -> {
                if (prefixes.contains(Addresses.prefixOf(route)) && interest.keeps(route)) {
                    fresh.add(canonical(route));
                }
            });
        }
        boolean isCertain = true;
        for (Prefix prefix : prefixes) {
            List<KernelRoute> current = fresh.to(prefix);
            List<KernelRoute> kept = new ArrayList<>();
            for (KernelRoute known : routes.to(prefix)) {
                if (!through.contains(known) || current.remove(known)) {
                    kept.add(known);
                } else if (known.nextHops().size() > 1) {
                    // The route may live on with its other next hops.
                    kept.add(known);
                    isCertain = false;
                } else {
                    interest.count(known, -1);
                }
            }
            current.forEach(route -> interest.count(route, 1));
            kept.addAll(current);
            routes.set(prefix, kept);
        }
        return isCertain;
    }

    /**
     * Returns false if the event leaves the outcome open, so that all must be read. An event may be older than the last
     * reading. Those that follow it then put things right again.
     */
    boolean apply(KernelEvent.RouteChanged event) {
        if (!interest.reads(event.route().table())) {
            return true;
        }
        KernelRoute route = canonical(event.route());
        List<KernelRoute> rivals = routes.to(Addresses.prefixOf(route));
        rivals.removeIf(other -> other.table() != route.table() || other.metric() != route.metric());
        if (rivals.isEmpty()) {
            if (!event.removed()) {
                admit(route, interest, routes);
            }
            return true;
        }
        if (route.destination() instanceof Inet6Address
                && route.nextHops().size() > 1
                && rivals.stream()
                        .anyMatch(rival -> !withHops(rival, route.nextHops()).equals(route))) {
            mixed.add(Addresses.prefixOf(route));
        }
        boolean isCertain = switch (event.kind()) {
            case ADDED -> rivals.equals(List.of(route));
            case REPLACED -> replace(route, rivals);
            case JOINED -> join(route, rivals);
            case REMOVED -> remove(route, rivals);
        };
        return isCertain && !mixed.contains(Addresses.prefixOf(route));
    }

    private boolean replace(KernelRoute route, List<KernelRoute> rivals) {
        // A route of another protocol may have replaced one that is not kept here.
        if (rivals.size() > 1 || rivals.get(0).protocol() != route.protocol()) {
            return false;
        }
        drop(rivals.get(0));
        admit(route, interest, routes);
        return true;
    }

    private boolean join(KernelRoute route, List<KernelRoute> rivals) {
        if (rivals.size() == 1 && hasFewerHops(rivals.get(0), route)) {
            return replace(route, rivals);
        }
        admit(route, interest, routes);
        return route.destination() instanceof Inet4Address && !rivals.contains(route);
    }

    private boolean remove(KernelRoute route, List<KernelRoute> rivals) {
        KernelRoute first = rivals.get(0);
        if (rivals.remove(route)) {
            drop(route);
            // Routes that differ only in what is not read here, such as the MTU, look the same.
            return !rivals.contains(route);
        }
        if (rivals.size() == 1 && hasFewerHops(route, first)) {
            List<NextHop> left = new ArrayList<>(first.nextHops());
            left.removeAll(route.nextHops());
            return replace(withHops(first, left), rivals);
        }
        return false;
    }

    private void drop(KernelRoute route) {
        Prefix prefix = Addresses.prefixOf(route);
        List<KernelRoute> left = routes.to(prefix);
        left.remove(route);
        routes.set(prefix, left);
        interest.count(route, -1);
    }

    private void admit(KernelRoute route, RouteInterest interest, ForeignRoutes routes) {
        if (!interest.keeps(route)) {
            return;
        }
        if (routes.prefixes().size() >= maxPrefixes
                && !ForeignRoutes.isBasic(route)
                && !routes.prefixes().contains(Addresses.prefixOf(route))) {
            isOverflowing = true;
            return;
        }
        routes.add(route);
        if (interest.count(route, 1)) {
            for (Prefix prefix : List.copyOf(routes.prefixes())) {
                routes.set(
                        prefix,
                        routes.to(prefix).stream().filter(interest::keeps).toList());
            }
        }
    }

    /** Whether the one is the other IPv6 route without some of its next hops. */
    private static boolean hasFewerHops(KernelRoute part, KernelRoute whole) {
        return whole.destination() instanceof Inet6Address
                && !part.nextHops().isEmpty()
                && part.nextHops().size() < whole.nextHops().size()
                && whole.nextHops().containsAll(part.nextHops())
                && withHops(part, whole.nextHops()).equals(whole);
    }

    /** IPv6 lists next hops in varying order, and leaves out the weight of one that it lists alone. */
    private static KernelRoute canonical(KernelRoute route) {
        if (route.nextHops().size() < 2 || route.destination() instanceof Inet4Address) {
            return route;
        }
        return withHops(
                route,
                route.nextHops().stream()
                        .map(hop -> new NextHop(hop.interfaceIndex(), hop.gateway(), hop.onLink(), 1))
                        .sorted(HOP_ORDER)
                        .toList());
    }

    private static KernelRoute withHops(KernelRoute route, List<NextHop> hops) {
        return new KernelRoute(
                route.destination(),
                route.prefixLength(),
                route.source(),
                route.type(),
                route.table(),
                route.protocol(),
                route.metric(),
                route.preferredSource(),
                hops);
    }
}
