package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.ForeignRoutes.Outlet;
import org.starmesh.kernel.route.InterfaceAddress;

/**
 * Chooses the source address of the packets that this node itself sends over mesh routes. Left alone, the kernel may
 * pick an address that the mesh has no route back to: the uplink's, a management address, or a temporary one.
 *
 * @param announced the addresses that the mesh may have routes to, best first
 * @param best those of them that no other of their family outranks
 * @param byInterface what takes the place of {@code best} on an interface, by its index. A family is left out where the
 *     kernel's own choice is right.
 */
public record SourceAddresses(List<Address> announced, List<Address> best, Map<Integer, List<Address>> byInterface) {
    public static final SourceAddresses NONE = new SourceAddresses(List.of(), List.of(), Map.of());

    public static SourceAddresses of(Config config, NetState view, List<Candidate> candidates, Exports exports) {
        AddressRanking ranking = new AddressRanking(config, view, exports.prefixes()::contains);
        List<Address> all = new ArrayList<>();
        for (Candidate candidate : candidates) {
            all.addAll(overridden(candidate.addresses(), ranking.configuredFor(candidate.name())));
        }
        Set<Address> onMeshInterfaces = new HashSet<>();
        candidates.forEach(candidate -> onMeshInterfaces.addAll(candidate.addresses()));
        AddressRanking.byPreference(view.addresses()).stream()
                .filter(each -> !onMeshInterfaces.contains(each) && ranking.isOffered(each))
                .forEach(all::add);
        List<Address> best = overridden(ranking.bestOf(all), ranking.configured());
        Map<Integer, List<Address>> byInterface = new HashMap<>();
        for (Candidate candidate : candidates) {
            candidate.device().ifPresent(device -> {
                List<Address> own = ranking.bestOf(concat(candidate.addresses(), all));
                List<Address> options = new ArrayList<>(
                        overridden(overridden(own, ranking.configured()), ranking.configuredFor(device.name())));
                List<InterfaceAddress> assigned = view.addressesOf(device);
                options.removeAll(options.stream()
                        .filter(each -> kernelIsRight(each.isIpv4(), assigned, options))
                        .toList());
                if (!options.equals(best)) {
                    byInterface.put(device.index(), List.copyOf(options));
                }
            });
        }
        List<Address> announced = concat(
                best,
                ranking.sorted(concat(all, onMeshInterfaces.stream().sorted().toList())));
        return new SourceAddresses(announced, best, byInterface);
    }

    private static List<Address> concat(List<Address> first, List<Address> second) {
        return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }

    /** Each configured address takes the place of all others of its family. */
    private static List<Address> overridden(List<Address> chosen, List<Address> configured) {
        return concat(
                configured,
                chosen.stream()
                        .filter(each -> configured.stream().noneMatch(other -> other.isIpv4() == each.isIpv4()))
                        .toList());
    }

    /**
     * The kernel takes a global address of the outgoing interface. Among several IPv4 addresses it goes by their order,
     * but among IPv6 addresses by the destination, which is better than a fixed choice.
     */
    private static boolean kernelIsRight(boolean ipv4, List<InterfaceAddress> assigned, List<Address> options) {
        List<Address> possible = assigned.stream()
                .filter(each -> each.isGlobal() && !each.isDuplicate())
                .map(each -> Addresses.of(each.address()))
                .filter(each -> each.isIpv4() == ipv4)
                .distinct()
                .toList();
        return !possible.isEmpty() && options.containsAll(possible) && (!ipv4 || possible.size() == 1);
    }

    /** The preferred source for a route over that interface. Empty if the kernel's own choice is right. */
    public Optional<Address> forRoute(Prefix prefix, int interfaceIndex) {
        Prefix source = prefix.source();
        if (source != null) {
            return within(source);
        }
        Address destination = prefix.address();
        return options(destination.isIpv4(), interfaceIndex).stream()
                .min(Comparator.comparing(address -> isUniqueLocal(address) != isUniqueLocal(destination)));
    }

    private List<Address> options(boolean ipv4, int interfaceIndex) {
        return byInterface.getOrDefault(interfaceIndex, best).stream()
                .filter(address -> address.isIpv4() == ipv4)
                .toList();
    }

    /** Matches at least the arguments for which the other's {@link #forRoute} answers differently. */
    public BiPredicate<Prefix, Integer> differencesFrom(SourceAddresses other) {
        Map<Outlet, Boolean> differs = new HashMap<>();
        return (prefix, index) -> prefix.isSourceSpecific()
                || differs.computeIfAbsent(
                        new Outlet(index, prefix.address().isIpv4()),
                        outlet -> !options(outlet.ipv4(), index).equals(other.options(outlet.ipv4(), index)));
    }

    /** Our best announced address inside the prefix. */
    public Optional<Address> within(Prefix prefix) {
        return announced.stream().filter(prefix::contains).findFirst();
    }

    /**
     * Our address that shares the most leading bits with the prefix. It most likely lies in the far end's mesh
     * prefixes, so that the far end can discover a route back.
     */
    public Optional<Address> nearest(Prefix prefix) {
        for (int length = prefix.length(); length >= 0; length--) {
            Prefix around = new Prefix(prefix.address().masked(length), length);
            for (Address address : best) {
                if (around.contains(address)) {
                    return length == 0 ? forRoute(prefix, 0) : Optional.of(address);
                }
            }
        }
        return Optional.empty();
    }

    private static boolean isUniqueLocal(Address address) {
        return !address.isIpv4() && (address.bytes()[0] & 0xfe) == 0xfc;
    }
}
