package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.TomlSection;

/** Reads the {@code check} of a redistribution rule, and compares it with the other settings. */
final class CheckAddresses {
    private CheckAddresses() {}

    static Address read(String text) throws Failure {
        String remedy = "name a host beyond the provider's router that answers ping, in numbers and without a length";
        Address address = AddressValues.literal(text.strip())
                .orElseThrow(
                        () -> new Failure(quoted(text) + " is not an address, and names are not looked up", remedy));
        if (!Prefix.host(address).isRoutable()) {
            throw new Failure(address + " is unspecified, loopback, link-local, multicast or broadcast", remedy);
        }
        return address;
    }

    static void compare(RedistributionRule rule, List<AnnouncedPrefix> announce, TomlSection table, Mistakes mistakes) {
        if (rule.check().isEmpty()) {
            return;
        }
        Mistakes.Place place = table.placeOf(DaemonSettings.REDISTRIBUTE_CHECK.key());
        boolean ipv4 = rule.prefix().prefix().address().isIpv4();
        String family = ipv4 ? "IPv4" : "IPv6";
        for (Address address : rule.check()) {
            if (address.isIpv4() != ipv4) {
                mistakes.add(
                        place,
                        address + " cannot answer through an " + family + " route",
                        "give an " + family + " address; the other family needs a [[redistribute]] section of its own");
            }
        }
        if (rule.check().size() > RedistributionRule.MAX_CHECK_ADDRESSES) {
            mistakes.add(
                    place,
                    "check has more than " + RedistributionRule.MAX_CHECK_ADDRESSES + " addresses",
                    "two or three, of different operators, are enough");
        }
        if (announce.stream()
                .anyMatch(entry -> entry.prefix().equals(rule.prefix().prefix())
                        && entry.cost().value() <= rule.cost().value())) {
            mistakes.warn(place + ": announce offers " + rule.prefix().prefix()
                    + " whatever this check finds; remove it there");
        }
        if (rule.interfaceName().text().equals("lo")) {
            mistakes.add(place, "nothing can be checked through lo", "name the uplink's interface, or leave check out");
        }
    }

    /** Unlike other lists, this one may not be empty, and one address needs no brackets. */
    record Syntax() implements ValueSyntax<List<Address>> {
        @Override
        public Optional<List<Address>> fromFile(TomlSection section, String key) {
            return Optional.of(section.oneOrMore(key, TomlSection.Type.TEXT, CheckAddresses::read).stream()
                            .distinct()
                            .toList())
                    .filter(addresses -> !addresses.isEmpty());
        }

        @Override
        public List<Address> fromFlag(List<String> texts) throws Failure {
            return ValueSyntax.list(CheckAddresses::read).fromFlag(texts);
        }
    }
}
