package org.starmesh.daemon.netstate;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;

/**
 * Refuses learned prefixes that would divert traffic for the networks or gateways outside the mesh. Immutable. It holds
 * nothing that cannot change an answer, because a guard that differs reconfigures the router.
 *
 * @param subnets the narrowest one that covers a prefix decides
 */
public record UplinkGuard(Map<Prefix, Subnet> subnets, Set<Gateway> gateways) {
    public static final UplinkGuard NONE = new UplinkGuard(Map.of(), Set.of());

    /** What a subnet is used for. If several interfaces have the subnet, the earliest of these applies. */
    enum Use {
        MESH,
        /** An uplink's subnet, or one that is not offered to the mesh, such as a management network. */
        PROTECTED,
        /** A LAN that this node offers to the mesh. Parts of it may be found at other nodes. */
        CLIENTS
    }

    record Subnet(Prefix prefix, Use use, String interfaceName) {}

    /**
     * The next hop of a default route outside the mesh.
     *
     * @param reachedByLength the prefix length of the route that reaches it now. Only a longer prefix could divert it.
     */
    record Gateway(Address address, String interfaceName, int reachedByLength) {}

    static UplinkGuard of(List<Subnet> connected, List<Gateway> gateways) {
        Map<Prefix, Subnet> all = new HashMap<>();
        for (Subnet subnet : connected) {
            all.merge(subnet.prefix(), subnet, (first, next) -> next.use().compareTo(first.use()) < 0 ? next : first);
        }
        Map<Prefix, Subnet> subnets = new HashMap<>(all);
        subnets.values()
                .removeIf(subnet -> subnet.use() == Use.MESH
                        && all.values().stream()
                                .noneMatch(other ->
                                        other.use() != Use.MESH && Addresses.covers(other.prefix(), subnet.prefix())));
        Set<Gateway> exposed = new LinkedHashSet<>(gateways);
        exposed.removeIf(gateway -> around(Prefix.host(gateway.address()), subnets)
                .filter(subnet ->
                        subnet.use() == Use.PROTECTED && subnet.prefix().length() <= gateway.reachedByLength())
                .isPresent());
        return new UplinkGuard(subnets, exposed);
    }

    /** Matches at least the prefixes for which the other guard answers differently. */
    public Predicate<Prefix> differencesFrom(UplinkGuard other) {
        List<Prefix> ranges = Stream.concat(rangesMissingIn(other), other.rangesMissingIn(this))
                .distinct()
                .toList();
        return prefix -> {
            for (Prefix range : ranges) {
                if (Addresses.covers(range, prefix) || Addresses.covers(prefix, range)) {
                    return true;
                }
            }
            return false;
        };
    }

    private Stream<Prefix> rangesMissingIn(UplinkGuard other) {
        return Stream.concat(
                subnets.values().stream()
                        .filter(subnet -> !subnet.equals(other.subnets.get(subnet.prefix())))
                        .map(Subnet::prefix),
                gateways.stream()
                        .filter(gateway -> !other.gateways.contains(gateway))
                        .map(gateway -> Prefix.host(gateway.address())));
    }

    /** Why the prefix must not be installed, if it must not. */
    public Optional<String> objection(Prefix learned) {
        return objection(learned, true);
    }

    /** The same for a range in which routes are sought. It takes all its addresses at once, so it may not lie in a LAN. */
    public Optional<String> objectionToMeshPrefix(Prefix range) {
        return objection(range, false);
    }

    private Optional<String> objection(Prefix prefix, boolean mayRoam) {
        for (Gateway gateway : gateways) {
            if (prefix.length() > gateway.reachedByLength() && prefix.contains(gateway.address())) {
                return Optional.of(
                        "it would capture the gateway " + gateway.address() + " on " + gateway.interfaceName());
            }
        }
        return around(prefix, subnets)
                .filter(subnet -> switch (subnet.use()) {
                    case MESH -> false;
                    case PROTECTED -> true;
                    case CLIENTS ->
                        !mayRoam || prefix.length() == subnet.prefix().length();
                })
                .map(subnet -> "it would capture addresses of " + subnet.prefix() + " on " + subnet.interfaceName());
    }

    private static Optional<Subnet> around(Prefix prefix, Map<Prefix, Subnet> subnets) {
        return subnets.values().stream()
                .filter(subnet -> Addresses.covers(subnet.prefix(), prefix))
                .max(Comparator.comparingInt(subnet -> subnet.prefix().length()));
    }
}
