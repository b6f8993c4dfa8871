package org.starmesh.core.survey;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;

/** Chooses the address by which a router is reached: its id if it announces that, and else one that is not anycast. */
final class MainAddresses {
    private final Map<Address, Integer> announcers = new HashMap<>();

    MainAddresses(Topology known) {
        known.nodes()
                .forEach(node -> hostsIn(node.prefixes()).forEach(host -> announcers.merge(host, 1, Integer::sum)));
    }

    static Stream<Address> hostsIn(List<Prefix> prefixes) {
        return prefixes.stream()
                .filter(prefix -> prefix.equals(Prefix.host(prefix.address())))
                .map(Prefix::address);
    }

    /** For where it matters too little to look at the whole topology. */
    static Optional<Address> anyOf(RouterId router, List<Prefix> announced) {
        return new MainAddresses(new Topology(List.of(), List.of())).of(router, hostsIn(announced));
    }

    Optional<Address> of(RouterId router, Stream<Address> candidates) {
        Address id = Address.ipv4(router.bits());
        return candidates.min(Comparator.comparing((Address address) -> !address.equals(id))
                .thenComparing(address -> announcers.getOrDefault(address, 0) > 1));
    }
}
