package org.starmesh.daemon.fib;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.kernel.route.KernelRoute;

/**
 * Chooses the route that backs an announced prefix. Without one, packets for an unused part of the prefix would
 * follow a wider route back into the mesh, which would return them.
 */
final class Backing {
    /** Loses to every real route. Routing daemons take the very highest metric for unreachable routes of their own. */
    static final int METRIC = 0xffff_fffe;

    /** A prefix this short, such as 10.0.0.0/8 or 2000::/3, is not one node's just because its LAN lies inside. */
    private static final int MAX_FOREIGN_LENGTH = 8;

    /** Bounds the work for one changed route inside a large announced prefix. */
    private static final int MAX_INNER_ROUTES = 256;

    /**
     * @param followsMesh whether the decision may change when the router gains or loses a wider route
     */
    record Decision(Optional<KernelRoute> route, boolean followsMesh) {
        private static final Decision NONE = new Decision(Optional.empty(), false);
    }

    private final KernelPicture picture;
    private final List<Prefix> meshPrefixes;
    private final BiPredicate<Prefix, KernelRoute> meshBeats;

    /**
     * @param meshBeats whether a learned route would take the prefix's packets away from the foreign route
     */
    Backing(KernelPicture picture, List<Prefix> meshPrefixes, BiPredicate<Prefix, KernelRoute> meshBeats) {
        this.picture = picture;
        this.meshPrefixes = meshPrefixes;
        this.meshBeats = meshBeats;
    }

    /** A redistributed route that discards needs backing if it is in another table, which ours may come before. */
    boolean isDue(Prefix prefix) {
        Exports exports = picture.exports();
        return exports.costOf(prefix).isPresent()
                && (exports.isConfigured(prefix)
                        || exports.matches(prefix).stream()
                                .anyMatch(match -> match.route().discards() && !picture.isInOurTable(match.route())));
    }

    Decision of(Prefix announced) {
        if (needsNone(announced)) {
            return Decision.NONE;
        }
        List<KernelRoute> covering = picture.view().foreign().covering(announced);
        KernelRoute wider = covering.stream()
                .filter(route -> leadsTo(announced, route))
                .findFirst()
                .orElse(null);
        if (wider != null && !(wider.prefixLength() <= 1 && liesHere(announced, wider))) {
            // The prefix lies beyond the wider route, which needs help only against the mesh.
            return new Decision(
                    Optional.of(wider)
                            .filter(route -> meshBeats.test(announced, route))
                            .map(route -> picture.copy(route, announced, METRIC)),
                    true);
        }
        boolean otherTableHasRoutes = Stream.concat(covering.stream(), inside(announced))
                .anyMatch(route -> route.type() == KernelRoute.UNICAST && !picture.isInOurTable(route));
        int type = otherTableHasRoutes ? KernelRoute.THROW : KernelRoute.UNREACHABLE;
        return new Decision(Optional.of(picture.route(announced, type, METRIC, Optional.empty(), List.of())), false);
    }

    /**
     * Nothing is wider than a default route, and an own address is never forwarded. Within a mesh prefix, packets go to
     * the TUN device and not to a default route, and the search may find a part of the prefix on another node.
     */
    private boolean needsNone(Prefix announced) {
        return (announced.length() == 0 && !announced.isSourceSpecific())
                || picture.exports()
                        .addressesIn(announced)
                        .anyMatch(each ->
                                Prefix.host(Addresses.of(each.address())).equals(announced))
                || meshPrefixes.stream()
                        .anyMatch(mesh -> mesh.length() > 0
                                && mesh.length() < announced.length()
                                && mesh.contains(announced.address()));
    }

    /** Whether the covering route carries packets for the prefix now, and would lose them to a backing route. */
    private boolean leadsTo(Prefix announced, KernelRoute covering) {
        Prefix prefix = Addresses.prefixOf(covering);
        if (prefix.equals(announced)
                || !picture.isInOurTable(covering)
                || picture.view().exitsOf(covering).isEmpty()) {
            return false;
        }
        Prefix from = prefix.source();
        Prefix announcedFrom = announced.source();
        if (from == null) {
            return true;
        }
        // What lies within an uplink's source prefix was delegated to this side of the uplink.
        return announcedFrom == null ? !Addresses.covers(from, announced) : Addresses.covers(from, announcedFrom);
    }

    /** Whether an address or network of this node lies inside the prefix, and the default route's own network does not. */
    private boolean liesHere(Prefix announced, KernelRoute defaultRoute) {
        if (announced.length() <= MAX_FOREIGN_LENGTH) {
            return false;
        }
        Set<Integer> interfaces = new HashSet<>();
        picture.exports().addressesIn(announced).forEach(each -> interfaces.add(each.interfaceIndex()));
        inside(announced).forEach(route -> route.nextHops().forEach(hop -> interfaces.add(hop.interfaceIndex())));
        return defaultRoute.nextHops().stream().noneMatch(hop -> interfaces.contains(hop.interfaceIndex()))
                && !interfaces.isEmpty();
    }

    private Stream<KernelRoute> inside(Prefix announced) {
        return picture.view().foreign().within(announced).limit(MAX_INNER_ROUTES);
    }
}
