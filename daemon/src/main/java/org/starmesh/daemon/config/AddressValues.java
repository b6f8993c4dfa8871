package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Values;

/** Reads the values that hold addresses, for flags and the file alike. No name is ever looked up. */
public final class AddressValues {
    /** Leading zeros are refused, because some programs read them as octal. */
    private static final Pattern IPV4 = Pattern.compile("((0|[1-9]\\d{0,2})\\.){3}(0|[1-9]\\d{0,2})");

    private static final Pattern IPV6 = Pattern.compile("[0-9a-fA-F]{0,4}:[0-9a-fA-F:.]{1,44}");

    private AddressValues() {}

    static RouterId routerId(String text) throws Failure {
        return Values.routerId(text.strip())
                .filter(id -> id.bits() != 0)
                .orElseThrow(() -> new Failure(
                        quoted(text) + " is not a router id",
                        "write it like an IPv4 address other than 0.0.0.0, such as 10.0.0.1"));
    }

    static Prefix announced(String text) throws Failure {
        Prefix prefix = prefix(text.strip());
        if (!prefix.isRoutable()) {
            throw new Failure(
                    prefix + " is unspecified, loopback, link-local, multicast or broadcast, so no router accepts it",
                    "announce unicast addresses; a default route is 0.0.0.0/0 or ::/0");
        }
        return prefix;
    }

    static Prefix meshPrefix(String text) throws Failure {
        Prefix prefix = prefix(text.strip());
        if (!prefix.isRoutable()) {
            throw new Failure(
                    prefix + " is unspecified, loopback, link-local, multicast or broadcast, so no route leads there",
                    "give the mesh's unicast addresses, such as 10.1.0.0/16; for gateways, 0.0.0.0/0 or ::/0");
        }
        return prefix;
    }

    static PrefixRule prefixRule(String text) throws Failure {
        return RuleValues.read(text);
    }

    /** An address without a length means a /32 or a /128. */
    public static Prefix prefix(String text) throws Failure {
        String[] parts = text.split("/", 2);
        Address address = literal(parts[0])
                .orElseThrow(() -> new Failure(
                        quoted(text) + " is not a prefix",
                        text.equalsIgnoreCase("default")
                                ? "write 0.0.0.0/0 or ::/0"
                                : "write it in numbers without leading zeros, like 192.0.2.0/24 or 2001:db8::/48"));
        if (parts.length == 1) {
            return Prefix.host(address);
        }
        if (!parts[1].matches("\\d{1,3}") || Integer.parseInt(parts[1]) > address.bitLength()) {
            throw new Failure(
                    quoted(text) + " has an impossible length",
                    "end it with a slash and a number from 0 to " + address.bitLength());
        }
        int length = Integer.parseInt(parts[1]);
        Prefix prefix = new Prefix(address.masked(length), length);
        if (!prefix.address().equals(address)) {
            throw new Failure(
                    quoted(text) + " has host bits set",
                    "write " + prefix + ", or " + Prefix.host(address) + " for the one address");
        }
        return prefix;
    }

    /** Reads HOST:PORT. Returns empty for {@code off}. */
    static Optional<InetSocketAddress> listener(String text) throws Failure {
        if (text.strip().equalsIgnoreCase("off")) {
            return Optional.empty();
        }
        String remedy = "write it like 127.0.0.1:61269 or [::1]:61269, or say off";
        Matcher parts = Pattern.compile("(?:\\[([^]]+)]|([^:]+)):(\\d{1,5})").matcher(text.strip());
        int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
        if (port < 1 || port > Values.MAX_PORT) {
            throw new Failure(quoted(text) + " is not HOST:PORT with a port from 1 to 65535", remedy);
        }
        String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
        Address address = literal(host.equalsIgnoreCase("localhost") ? "127.0.0.1" : host)
                .orElseThrow(
                        () -> new Failure(quoted(host) + " is not an address, and names are not looked up", remedy));
        return Optional.of(new InetSocketAddress(IpAddresses.of(address.bytes()), port));
    }

    /** Empty unless the text is an IPv4 or IPv6 address in numbers. */
    public static Optional<Address> literal(String text) {
        if (IPV4.matcher(text).matches()) {
            int bits = 0;
            for (String part : text.split("\\.", -1)) {
                if (Integer.parseInt(part) > 0xff) {
                    return Optional.empty();
                }
                bits = bits << 8 | Integer.parseInt(part);
            }
            return Optional.of(Address.ipv4(bits));
        }
        try {
            // The brackets keep the JDK from looking up a name. It turns ::ffff:a.b.c.d into IPv4, which is refused
            // here.
            return IPV6.matcher(text).matches()
                    ? Optional.of(Address.of(InetAddress.getAllByName("[" + text + "]")[0].getAddress()))
                            .filter(address -> !address.isIpv4())
                    : Optional.empty();
        } catch (UnknownHostException malformed) {
            return Optional.empty();
        }
    }
}
