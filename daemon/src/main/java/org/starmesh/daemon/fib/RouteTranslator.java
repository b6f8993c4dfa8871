package org.starmesh.daemon.fib;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;

/**
 * Turns the router's routes into kernel routes, exactly as the kernel reports them back, so that the two compare equal.
 */
public final class RouteTranslator implements RouteMapping {

    private final Config.KernelSettings marks;
    private final Function<String, OptionalInt> interfaceIndex;
    private SourceAddresses sources = SourceAddresses.NONE;
    private Predicate<KernelRoute> keptElsewhere = _route -> false;

    public RouteTranslator(Config.KernelSettings marks, Function<String, OptionalInt> interfaceIndex) {
        this.marks = marks;
        this.interfaceIndex = interfaceIndex;
    }

    /** Disowns the routes of another reconciler, which have the same protocol number and would otherwise be removed. */
    public void leaveTo(RouteMapping other) {
        keptElsewhere = other::isOurs;
    }

    /** Returns which routes may now translate differently, if any may. */
    public Optional<Predicate<Route>> use(SourceAddresses current) {
        SourceAddresses before = sources;
        sources = current;
        if (current.equals(before)) {
            return Optional.empty();
        }
        BiPredicate<Prefix, Integer> differs = current.differencesFrom(before);
        return Optional.of(route -> {
            for (Route.NextHop hop : route.nextHops()) {
                OptionalInt index = interfaceIndex.apply(hop.peer().interfaceName());
                if (index.isPresent() && differs.test(route.prefix(), index.getAsInt())) {
                    return true;
                }
            }
            return false;
        });
    }

    /** The peers that the kernel's next hops name, as far as they lie on these interfaces. */
    public Set<Peer> peers(Set<NextHop> hops, List<MeshInterface> interfaces) {
        Set<Peer> peers = new HashSet<>();
        for (MeshInterface each : interfaces) {
            OptionalInt index = interfaceIndex.apply(each.name());
            for (NextHop hop : hops) {
                if (index.equals(OptionalInt.of(hop.interfaceIndex()))) {
                    hop.gateway().ifPresent(gateway -> peers.add(new Peer(each.name(), Addresses.of(gateway))));
                }
            }
        }
        return peers;
    }

    /** Null if none of the route's interfaces is in use. */
    @Override
    public @Nullable KernelRoute translate(Route route) {
        List<NextHop> hops = new ArrayList<>();
        for (Route.NextHop hop : route.nextHops()) {
            OptionalInt index = interfaceIndex.apply(hop.peer().interfaceName());
            Address gateway = hop.peer().address();
            if (index.isPresent()) {
                // Only an IPv4 gateway needs the onlink flag. An IPv6 gateway is link-local, and so always on the link.
                hops.add(new NextHop(
                        index.getAsInt(), Optional.of(Addresses.inet(gateway)), gateway.isIpv4(), hop.weight()));
            }
        }
        if (hops.isEmpty()) {
            return null;
        }
        NextHop first = hops.get(0);
        return new KernelRoute(
                Addresses.inet(route.prefix().address()),
                route.prefix().length(),
                Addresses.sourceOf(route.prefix()),
                KernelRoute.UNICAST,
                marks.table(),
                marks.protocol(),
                marks.metric(),
                hops.stream()
                        .flatMap(hop -> sources.forRoute(route.prefix(), hop.interfaceIndex()).stream())
                        .findFirst()
                        .map(Addresses::inet),
                hops.size() > 1
                        ? hops
                        : List.of(new NextHop(first.interfaceIndex(), first.gateway(), first.onLink(), 1)));
    }

    @Override
    public boolean isOurs(KernelRoute route) {
        return route.table() == marks.table() && route.protocol() == marks.protocol() && !keptElsewhere.test(route);
    }

    @Override
    public int table() {
        return marks.table();
    }

    @Override
    public int protocol() {
        return marks.protocol();
    }

    @Override
    public int metric() {
        return marks.metric();
    }
}
