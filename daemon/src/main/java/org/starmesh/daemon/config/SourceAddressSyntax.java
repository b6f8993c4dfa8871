package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.text.Failure;
import org.starmesh.text.input.TomlSection;

/** Reads {@code source_address}: one address, or a list with one of each family. */
final class SourceAddressSyntax implements ValueSyntax<List<Address>> {
    @Override
    public Optional<List<Address>> fromFile(TomlSection section, String key) {
        List<Address> addresses = new ArrayList<>();
        section.oneOrMore(key, TomlSection.Type.TEXT, text -> add(text, addresses));
        return section.has(key) ? Optional.of(List.copyOf(addresses)) : Optional.empty();
    }

    @Override
    public List<Address> fromFlag(List<String> texts) throws Failure {
        List<Address> addresses = new ArrayList<>();
        for (String text : texts) {
            add(text, addresses);
        }
        return List.copyOf(addresses);
    }

    @Override
    public Setting.Arity arity() {
        return Setting.Arity.REPEATED;
    }

    private static Address add(String text, List<Address> earlier) throws Failure {
        Address address = AddressValues.literal(text.strip())
                .orElseThrow(() -> new Failure(
                        quoted(text) + " is not an address",
                        AddressValues.literal(text.strip().split("/", 2)[0])
                                .map(bare -> "write " + bare + ", without a length")
                                .orElse("write one of this node's addresses in numbers, like 10.0.0.7 or fd00::7")));
        if (!Addresses.isAnnounceable(Prefix.host(address))) {
            throw new Failure(
                    address
                            + " is unspecified, loopback, link-local, multicast or broadcast, so the mesh cannot answer it",
                    "give an address that this node announces");
        }
        for (Address other : earlier) {
            if (other.isIpv4() == address.isIpv4()) {
                throw new Failure(
                        other + " and " + address + " are of the same family",
                        "give at most one IPv4 and one IPv6 address");
            }
        }
        earlier.add(address);
        return address;
    }
}
