package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.TomlSection;

/** The {@code [[neighbor]]} sections: which routers are blocked as neighbors, and which are made dearer. */
public record NeighborRules(Set<RouterId> blocked, Map<RouterId, Double> costFactors) {
    public static final NeighborRules NONE = new NeighborRules(Set.of(), Map.of());

    public NeighborRules {
        blocked = Set.copyOf(blocked);
        costFactors = Map.copyOf(costFactors);
    }

    /** A section may give both a block and a factor, so that lifting the block is a change of one word. */
    static NeighborRules read(
            List<TomlSection> tables, Function<TomlSection, SettingValues> reader, Mistakes mistakes) {
        Map<RouterId, Mistakes.Place> named = new HashMap<>();
        Set<RouterId> blocked = new HashSet<>();
        Map<RouterId, Double> factors = new HashMap<>();
        for (TomlSection table : tables) {
            SettingValues values = reader.apply(table);
            RouterId id = values.find(DaemonSettings.NEIGHBOR_ID).orElse(null);
            if (id == null) {
                continue;
            }
            Mistakes.Place place = table.placeOf(DaemonSettings.NEIGHBOR_ID.key());
            Mistakes.Place earlier = named.putIfAbsent(id, place);
            if (earlier != null) {
                mistakes.add(place, id + " already has a section, in line " + earlier.line(), "merge the two");
            } else if (!table.has(DaemonSettings.NEIGHBOR_BLOCK.key())
                    && !table.has(DaemonSettings.NEIGHBOR_COST_FACTOR.key())) {
                mistakes.warn(place + ": this section changes nothing; add 'block = true' or a cost_factor");
            }
            if (values.get(DaemonSettings.NEIGHBOR_BLOCK)) {
                blocked.add(id);
            }
            values.find(DaemonSettings.NEIGHBOR_COST_FACTOR).ifPresent(factor -> factors.put(id, factor));
        }
        return new NeighborRules(blocked, factors);
    }

    /** Reads one entry of an interface's {@code peers}: an address that control datagrams can be sent to. */
    static Address peer(String text) throws Failure {
        String bare = text.strip().split("[/%]", 2)[0];
        Address address = AddressValues.literal(bare)
                .orElseThrow(() -> new Failure(
                        quoted(text) + " is not an address, and names are not looked up",
                        "write the peer's address inside the link, like 10.0.0.1 or fe80::1, without a port"));
        if (!bare.equals(text.strip())) {
            throw new Failure(quoted(text) + " is more than an address", "write " + address);
        }
        if (address.isIpv4() && !Prefix.host(address).isRoutable()) {
            throw new Failure(address + " is not a unicast address", "write the peer's own address, like 10.0.0.1");
        }
        if (!address.isIpv4() && !Addresses.isIpv6LinkLocal(Addresses.inet(address))) {
            throw new Failure(
                    address + " is not link-local, and routers speak from no other IPv6 address",
                    "write the peer's IPv4 address, or its fe80:: address on this link");
        }
        return address;
    }
}
