package org.starmesh.daemon.status;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;

/**
 * The prefixes within which an on-demand mode searches for routes.
 *
 * @param given those of the configuration
 * @param implied the subnet around each address of a mesh interface that no given prefix contains. A given default route does not count as containing it.
 * @param caught the routes to the TUN device that make it receive the packets for both lists
 */
public record MeshPrefixes(List<Prefix> given, List<Prefix> implied, List<Prefix> caught) {
    public static final MeshPrefixes NONE = new MeshPrefixes(List.of(), List.of(), List.of());

    // The length of the implied prefix for an address that has no subnet, such as a /32.
    private static final int IMPLIED_IPV4_LENGTH = 16;
    private static final int IMPLIED_IPV6_LENGTH = 64;

    /** An address of a mesh interface, as {@code ip address} shows it. */
    public record OwnAddress(Address address, int subnetLength) {

        private boolean hasSubnet() {
            return subnetLength > 0 && subnetLength < address.bitLength();
        }

        private Prefix subnet() {
            int length = hasSubnet() ? subnetLength : address.isIpv4() ? IMPLIED_IPV4_LENGTH : IMPLIED_IPV6_LENGTH;
            return new Prefix(address.masked(length), length);
        }
    }

    public static MeshPrefixes of(List<Prefix> given, List<OwnAddress> addresses) {
        Set<Prefix> implied = new TreeSet<>();
        for (OwnAddress own : addresses) {
            if (given.stream().noneMatch(prefix -> prefix.length() > 0 && prefix.contains(own.address()))) {
                implied.add(own.subnet());
            }
        }
        Set<Prefix> caught = new TreeSet<>(given);
        caught.addAll(implied);
        // The kernel's route to a connected subnet has the best metric, so only longer prefixes can beat it. Such a
        // subnet is therefore caught as two halves.
        Set<Prefix> connected = new TreeSet<>();
        for (OwnAddress own : addresses) {
            Prefix subnet = own.subnet();
            if (own.hasSubnet() && caught.stream().anyMatch(prefix -> covers(prefix, subnet))) {
                connected.add(subnet);
            }
        }
        connected.forEach(subnet -> caught.addAll(Addresses.halves(subnet)));
        caught.removeAll(connected);
        return new MeshPrefixes(List.copyOf(given), List.copyOf(implied), List.copyOf(caught));
    }

    public List<Prefix> all() {
        return Stream.concat(given.stream(), implied.stream()).toList();
    }

    public boolean hasIpv6() {
        return caught.stream().anyMatch(prefix -> !prefix.address().isIpv4());
    }

    public static boolean covers(Prefix outer, Prefix inner) {
        return outer.length() <= inner.length() && outer.contains(inner.address());
    }
}
