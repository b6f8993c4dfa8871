package org.starmesh.daemon.tunnel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;

/** What the router's routes mean for an endpoint: whether one leads it into a tunnel, and which lead past all tunnels. */
final class MeshWays {
    /** @param isFormer the router has since moved the route into a tunnel, so nothing keeps it current */
    record MeshWay(Route route, boolean isFormer) {}

    private final Function<Prefix, Optional<Route>> wanted;
    private final Predicate<String> isTunnel;
    private final Set<Prefix> sourceSpecific = new TreeSet<>();

    /** For routes that now lead into a tunnel, the last next hops that did not. */
    private final Map<Prefix, Route> former = new TreeMap<>();

    MeshWays(Function<Prefix, Optional<Route>> wanted, Predicate<String> isTunnel) {
        this.wanted = wanted;
        this.isTunnel = isTunnel;
    }

    /** Call it while the route that this one replaces is still wanted. */
    void routeSet(Route route) {
        if (route.prefix().isSourceSpecific()) {
            sourceSpecific.add(route.prefix());
        }
        if (entersTunnel(route)) {
            wanted.apply(route.prefix())
                    .flatMap(this::pastTunnels)
                    .ifPresent(before -> former.put(route.prefix(), before));
        } else {
            former.remove(route.prefix());
        }
    }

    void routeRemoved(Prefix prefix) {
        sourceSpecific.remove(prefix);
        former.remove(prefix);
    }

    /** The routes that lead the address into a tunnel, and that no longer route hides. The longest come first. */
    List<Route> capturing(Address address) {
        List<Route> covering = covering(address);
        int hiddenBelow = covering.stream()
                .filter(route -> !route.prefix().isSourceSpecific() && !entersTunnel(route))
                .mapToInt(route -> route.prefix().length())
                .max()
                .orElse(0);
        return covering.stream()
                .filter(route -> route.prefix().length() >= hiddenBelow && entersTunnel(route))
                .toList();
    }

    /** The longest come first. */
    List<MeshWay> pastTunnels(Address address) {
        List<MeshWay> ways = new ArrayList<>();
        for (Route route : covering(address)) {
            pastTunnels(route)
                    .map(present -> new MeshWay(present, false))
                    .or(() -> Optional.ofNullable(former.get(route.prefix())).map(last -> new MeshWay(last, true)))
                    .ifPresent(ways::add);
        }
        return ways;
    }

    /** The route with only those next hops that are in no tunnel, if it has any. */
    Optional<Route> pastTunnels(Route route) {
        List<Route.NextHop> hops =
                route.nextHops().stream().filter(hop -> !isInTunnel(hop)).toList();
        return hops.isEmpty() ? Optional.empty() : Optional.of(new Route(route.prefix(), hops));
    }

    boolean entersTunnel(Route route) {
        return route.nextHops().stream().anyMatch(this::isInTunnel);
    }

    private boolean isInTunnel(Route.NextHop hop) {
        return isTunnel.test(hop.peer().interfaceName());
    }

    List<Route> covering(Address address) {
        return Stream.concat(around(address), sourceSpecific.stream().filter(each -> each.contains(address)))
                .flatMap(prefix -> wanted.apply(prefix).stream())
                .sorted(Comparator.comparingInt(route -> -route.prefix().length()))
                .toList();
    }

    /** Every prefix that holds the address, the longest first. */
    static Stream<Prefix> around(Address address) {
        return IntStream.iterate(address.bitLength(), length -> length >= 0, length -> length - 1)
                .mapToObj(length -> new Prefix(address.masked(length), length));
    }
}
