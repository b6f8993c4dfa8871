package org.starmesh.daemon.netstate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.kernel.route.InterfaceAddress;

/** Judges this node's addresses as sources. It assumes that the other nodes have this node's filter. */
final class AddressRanking {
    /** Among addresses that are equally answerable. The order in which they were added has no part in it. */
    private static final Comparator<InterfaceAddress> PREFERENCE = Comparator.comparing(
                    (InterfaceAddress each) -> !isIpv4(each))
            .thenComparing(InterfaceAddress::isDeprecated)
            .thenComparing(InterfaceAddress::isSecondary)
            .thenComparing(each -> isIpv4(each) && !each.isPermanent())
            .thenComparing(each -> isIpv4(each) && each.prefixLength() < 32)
            .thenComparing(each -> Addresses.of(each.address()));

    private final Config config;
    private final Map<Address, InterfaceAddress> usable = new HashMap<>();
    private final Predicate<Prefix> offered;
    private final Map<Address, Boolean> answerable = new HashMap<>();

    /** The families, true for IPv4, in which a configured mesh prefix holds a mesh address of this node. */
    private final Set<Boolean> givenFamilies;

    /** @param offered the prefixes that this node announces unless its export filter refuses them */
    AddressRanking(Config config, NetState view, Predicate<Prefix> offered) {
        this.config = config;
        view.addresses().stream()
                .filter(InterfaceAddress::isUsable)
                .forEach(each -> usable.putIfAbsent(Addresses.of(each.address()), each));
        this.offered = offered;
        givenFamilies = usable.keySet().stream()
                .filter(each -> offered.test(Prefix.host(each)) && isInMeshPrefix(each))
                .map(Address::isIpv4)
                .collect(Collectors.toSet());
    }

    /** The announceable ones among these, IPv4 first, and then the best first. */
    static List<Address> byPreference(List<InterfaceAddress> addresses) {
        return addresses.stream()
                .filter(Addresses::isAnnounceable)
                .sorted(PREFERENCE)
                .map(each -> Addresses.of(each.address()))
                .distinct()
                .toList();
    }

    private static boolean isIpv4(InterfaceAddress each) {
        return Addresses.of(each.address()).isIpv4();
    }

    /** The entry of an address that the node has, on any interface, and can send from. */
    Optional<InterfaceAddress> find(Address address) {
        return Optional.ofNullable(usable.get(address));
    }

    /** Those of the node's {@code source_address} that it has. */
    List<Address> configured() {
        return present(config.get(DaemonSettings.SOURCE_ADDRESS));
    }

    /** Those of the interface's own {@code source_address} that the node has. */
    List<Address> configuredFor(String interfaceName) {
        return present(config.ruleFor(interfaceName).sourceAddresses());
    }

    private List<Address> present(List<Address> wanted) {
        return wanted.stream().filter(each -> find(each).isPresent()).toList();
    }

    /** The usable ones, those that the mesh can answer first, and deprecated ones last among their like. */
    List<Address> sorted(List<Address> addresses) {
        return addresses.stream()
                .distinct()
                .filter(each -> find(each).isPresent())
                .sorted(Comparator.comparingInt(this::rank))
                .toList();
    }

    /** Those that no other of their family outranks, in the given order. */
    List<Address> bestOf(List<Address> addresses) {
        Map<Boolean, Integer> bestRanks = new HashMap<>();
        List<Address> best = new ArrayList<>();
        for (Address address : sorted(addresses)) {
            if (bestRanks.computeIfAbsent(address.isIpv4(), _ipv4 -> rank(address)) == rank(address)) {
                best.add(address);
            }
        }
        return best;
    }

    private int rank(Address address) {
        return (isAnswerable(address) ? 0 : 2) + (find(address).orElseThrow().isDeprecated() ? 1 : 0);
    }

    boolean isOffered(Address address) {
        return offeredAround(address).findAny().isPresent();
    }

    boolean isAnnounced(Address address) {
        return offeredAround(address).anyMatch(config.exportFilter());
    }

    /** Whether a packet to the address comes to this node from anywhere in the mesh. */
    boolean isAnswerable(Address address) {
        return answerable.computeIfAbsent(
                address,
                each -> offeredAround(each).anyMatch(config.exportFilter().and(config.filter()))
                        && !isAnycast(each)
                        && isDiscoverable(each));
    }

    /** A default route or half of one does not count, since another gateway may announce it too. */
    private Stream<Prefix> offeredAround(Address address) {
        return IntStream.iterate(address.bitLength(), length -> length > 1, length -> length - 1)
                .mapToObj(length -> new Prefix(address.masked(length), length))
                .filter(offered);
    }

    private boolean isAnycast(Address address) {
        return config.get(DaemonSettings.ANYCAST).stream()
                .anyMatch(rule -> rule.prefix().length() > 0 && rule.matches(Prefix.host(address)));
    }

    /**
     * An on-demand mode searches only within the mesh prefixes. If the given ones hold no mesh address of a family, each
     * node takes those around its own.
     */
    private boolean isDiscoverable(Address address) {
        return !config.mode().isOnDemand() || isInMeshPrefix(address) || !givenFamilies.contains(address.isIpv4());
    }

    private boolean isInMeshPrefix(Address address) {
        return config.meshPrefixes().stream().anyMatch(each -> each.contains(address));
    }
}
