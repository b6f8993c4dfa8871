package org.starmesh.daemon.netstate;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.route.InterfaceAddress;

/**
 * Chooses the source address of the packets that this node itself sends over mesh routes. Left alone, the kernel may
 * pick an address that the mesh has no route back to: the uplink's, if the outgoing interface has none, or a temporary
 * IPv6 address.
 *
 * @param announced the addresses that the mesh has routes to, best first
 * @param ipv4Interfaces the indexes of the interfaces on which the kernel's own choice is right
 */
public record SourceAddresses(List<Address> announced, Set<Integer> ipv4Interfaces, Set<Integer> ipv6Interfaces) {
    public static final SourceAddresses NONE = new SourceAddresses(List.of(), Set.of(), Set.of());

    public static SourceAddresses of(NetState view, List<Candidate> candidates, Exports exports) {
        Set<Address> usable = new HashSet<>();
        Set<Integer> ipv4 = new HashSet<>();
        Set<Integer> ipv6 = new HashSet<>();
        Set<Integer> withTemporary = new HashSet<>();
        for (InterfaceAddress each : view.addresses()) {
            Address address = Addresses.of(each.address());
            if (Addresses.isTemporary(each)) {
                withTemporary.add(each.interfaceIndex());
            } else if (Addresses.isAnnounceable(each) && each.isUsable()) {
                usable.add(address);
                (address.isIpv4() ? ipv4 : ipv6).add(each.interfaceIndex());
            }
        }
        ipv6.removeAll(withTemporary);
        Set<Address> announced = new LinkedHashSet<>();
        candidates.forEach(candidate -> announced.addAll(candidate.addresses()));
        announced.addAll(view.addressesWithin(exports.prefixes()));
        announced.retainAll(usable);
        return new SourceAddresses(List.copyOf(announced), ipv4, ipv6);
    }

    /** The preferred source for a route over that interface. Empty if the kernel's own choice is right. */
    public Optional<Address> forRoute(Prefix prefix, int interfaceIndex) {
        Address destination = prefix.address();
        if ((destination.isIpv4() ? ipv4Interfaces : ipv6Interfaces).contains(interfaceIndex)) {
            return Optional.empty();
        }
        Optional<Address> ofFamily = Optional.empty();
        for (Address address : announced) {
            if (address.isIpv4() == destination.isIpv4()) {
                if (isUniqueLocal(address) == isUniqueLocal(destination)) {
                    return Optional.of(address);
                }
                ofFamily = ofFamily.or(() -> Optional.of(address));
            }
        }
        return ofFamily;
    }

    /**
     * Our address that shares the most leading bits with the prefix. It most likely lies in the far end's mesh
     * prefixes, so that the far end can discover a route back.
     */
    public Optional<Address> nearest(Prefix prefix) {
        for (int length = prefix.length(); length >= 0; length--) {
            Prefix around = new Prefix(prefix.address().masked(length), length);
            for (Address address : announced) {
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
