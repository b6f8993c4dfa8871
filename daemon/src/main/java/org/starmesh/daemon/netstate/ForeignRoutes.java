package org.starmesh.daemon.netstate;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * The routes of other programs, indexed. It changes as the kernel's routes do, so read it on the routing thread only.
 * {@link RouteInterest} says which routes it holds.
 */
public final class ForeignRoutes {
    private static final int MAX_SHARED = 1024;

    private static final Comparator<Way> BY_METRIC = (one, other) -> one.metric != other.metric
            ? Integer.compareUnsigned(one.metric, other.metric)
            : Integer.compareUnsigned(one.table, other.table);

    /** A route without its prefix. The routes of a large table have few different ones, and share them. */
    private record Way(
            int type,
            int table,
            int protocol,
            int metric,
            Optional<InetAddress> preferredSource,
            List<NextHop> nextHops) {
        static Way of(KernelRoute route) {
            return new Way(
                    route.type(),
                    route.table(),
                    route.protocol(),
                    route.metric(),
                    route.preferredSource(),
                    route.nextHops());
        }

        KernelRoute to(Prefix prefix) {
            return new KernelRoute(
                    Addresses.inet(prefix.address()),
                    prefix.length(),
                    Addresses.sourceOf(prefix),
                    type,
                    table,
                    protocol,
                    metric,
                    preferredSource,
                    nextHops);
        }

        List<Outlet> outlets(Prefix prefix) {
            boolean ipv4 = prefix.address().isIpv4();
            return nextHops.isEmpty()
                    ? List.of(new Outlet(0, ipv4))
                    : nextHops.stream()
                            .map(hop -> new Outlet(hop.interfaceIndex(), ipv4))
                            .toList();
        }
    }

    /** The routes of one family by one interface. Those without a next hop have the index 0. */
    record Outlet(int interfaceIndex, boolean ipv4) {}

    private final NestedPrefixes<List<Way>> ways = new NestedPrefixes<>();
    private final Map<List<Way>, List<Way>> shared = new HashMap<>();
    private final Map<Outlet, Set<Prefix>> byOutlet = new HashMap<>();

    /** May list outlets that no longer use the address. */
    private final Map<InetAddress, Set<Outlet>> byPreferredSource = new HashMap<>();

    private final Set<Prefix> basic = new TreeSet<>();
    private @Nullable List<KernelRoute> basicRoutes;
    private Set<Prefix> changed = new HashSet<>();

    public static ForeignRoutes of(List<KernelRoute> routes) {
        ForeignRoutes index = new ForeignRoutes();
        routes.forEach(index::add);
        return index;
    }

    /** The routes to exactly this prefix, with its source, lowest metric first. */
    public List<KernelRoute> to(Prefix prefix) {
        List<KernelRoute> routes = new ArrayList<>();
        waysTo(prefix).forEach(way -> routes.add(way.to(prefix)));
        return routes;
    }

    /** The routes, from any source, whose destination holds this one or equals it. The longest come first. */
    public List<KernelRoute> covering(Prefix destination) {
        List<KernelRoute> routes = new ArrayList<>();
        ways.around(destination).forEach(prefix -> routes.addAll(to(prefix)));
        return routes;
    }

    /** The routes, from any source, whose destination lies inside this one or equals it. The stream is lazy. */
    public Stream<KernelRoute> within(Prefix destination) {
        return ways.inside(destination).map(this::to).flatMap(List::stream);
    }

    /** The route that the table would choose without ours. Source-specific routes are passed over. */
    public Optional<KernelRoute> longestMatch(Address address, int table) {
        return covering(Prefix.host(address)).stream()
                .filter(route -> route.table() == table && !route.isSourceSpecific())
                .findFirst();
    }

    /** The prefixes that have a route with a next hop on this interface. */
    public Stream<Prefix> prefixesThrough(int interfaceIndex) {
        return Stream.of(true, false).flatMap(ipv4 -> prefixesBy(new Outlet(interfaceIndex, ipv4)).stream());
    }

    Set<Prefix> prefixes() {
        return ways.prefixes();
    }

    Set<Prefix> prefixesBy(Outlet outlet) {
        return byOutlet.getOrDefault(outlet, Set.of());
    }

    /** The outlets whose routes may have this address as their preferred source. */
    Set<Outlet> outletsPreferring(InetAddress address) {
        return byPreferredSource.getOrDefault(address, Set.of());
    }

    /** See {@link NetState#routes}. */
    List<KernelRoute> basicRoutes() {
        if (basicRoutes == null) {
            basicRoutes = basic.stream()
                    .map(this::to)
                    .flatMap(List::stream)
                    .filter(ForeignRoutes::isBasic)
                    .toList();
        }
        return basicRoutes;
    }

    static boolean isBasic(KernelRoute route) {
        return route.type() == KernelRoute.UNICAST
                && (route.prefixLength() <= 1
                        || (route.protocol() == KernelRoute.BY_KERNEL && NetState.isDirect(route)));
    }

    /** The prefixes whose routes have changed since the last call. */
    Set<Prefix> takeChanged() {
        Set<Prefix> taken = changed;
        changed = new HashSet<>();
        return taken;
    }

    boolean hasChanged() {
        return !changed.isEmpty();
    }

    void add(KernelRoute route) {
        Prefix prefix = Addresses.prefixOf(route);
        List<KernelRoute> routes = to(prefix);
        routes.add(route);
        set(prefix, routes);
    }

    /** Takes over the routes of the other index. Only the differences count as changes. */
    void copy(ForeignRoutes fresh) {
        for (Prefix prefix : List.copyOf(prefixes())) {
            if (fresh.waysTo(prefix).isEmpty()) {
                set(prefix, List.of());
            }
        }
        for (Prefix prefix : fresh.prefixes()) {
            if (!fresh.waysTo(prefix).equals(waysTo(prefix))) {
                set(prefix, fresh.to(prefix));
            }
        }
        byPreferredSource.keySet().retainAll(fresh.byPreferredSource.keySet());
    }

    void set(Prefix prefix, List<KernelRoute> routes) {
        List<Way> before = waysTo(prefix);
        List<Way> after = routes.stream().map(Way::of).sorted(BY_METRIC).toList();
        if (after.equals(before)) {
            return;
        }
        for (Way way : before) {
            for (Outlet outlet : way.outlets(prefix)) {
                byOutlet.computeIfPresent(outlet, (_outlet, all) -> all.remove(prefix) && all.isEmpty() ? null : all);
            }
        }
        for (Way way : after) {
            List<Outlet> outlets = way.outlets(prefix);
            outlets.forEach(outlet ->
                    byOutlet.computeIfAbsent(outlet, _outlet -> new HashSet<>()).add(prefix));
            way.preferredSource.ifPresent(address -> byPreferredSource
                    .computeIfAbsent(address, _address -> new HashSet<>())
                    .addAll(outlets));
        }
        if (after.isEmpty()) {
            ways.remove(prefix);
        } else {
            if (shared.size() >= MAX_SHARED) {
                shared.clear();
            }
            ways.put(prefix, shared.computeIfAbsent(after, List::copyOf));
        }
        if (routes.stream().anyMatch(ForeignRoutes::isBasic)) {
            basic.add(prefix);
            basicRoutes = null;
        } else if (basic.remove(prefix)) {
            basicRoutes = null;
        }
        changed.add(prefix);
    }

    private List<Way> waysTo(Prefix prefix) {
        List<Way> known = ways.get(prefix);
        return known == null ? List.of() : known;
    }
}
