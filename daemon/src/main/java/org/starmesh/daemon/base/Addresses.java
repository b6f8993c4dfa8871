package org.starmesh.daemon.base;

import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;

/** Converts between the kernel's types for addresses and the router's. */
public final class Addresses {
    public static final Prefix IPV4_DEFAULT = new Prefix(Address.ipv4(0), 0);

    private static final Prefix IPV4_LINK_LOCAL = new Prefix(Address.ipv4(0xa9fe_0000), 16);

    private Addresses() {}

    public static Address of(InetAddress address) {
        return Address.of(address.getAddress());
    }

    public static InetAddress inet(Address address) {
        return IpAddresses.of(address.bytes());
    }

    /** The prefix is source-specific if the route is. */
    public static Prefix prefixOf(KernelRoute route) {
        Prefix destination = prefix(route.destination(), route.prefixLength());
        return route.source()
                .map(source -> destination.from(prefix(source.address(), source.prefixLength())))
                .orElse(destination);
    }

    public static Optional<KernelRoute.Source> sourceOf(Prefix prefix) {
        return Optional.ofNullable(prefix.source())
                .map(source -> new KernelRoute.Source(inet(source.address()), source.length()));
    }

    /** The subnet that the address puts on its link. For "A peer B" that lies around B, and need not contain A. */
    public static Prefix subnetOf(InterfaceAddress address) {
        return prefix(address.peer().orElse(address.address()), address.prefixLength());
    }

    private static Prefix prefix(InetAddress address, int length) {
        return new Prefix(of(address).masked(length), length);
    }

    /** The two prefixes that make up a plain prefix, or none if it is one address. */
    public static List<Prefix> halves(Prefix whole) {
        int length = whole.length();
        if (length == whole.address().bitLength()) {
            return List.of();
        }
        byte[] upper = whole.address().bytes();
        upper[length / 8] = (byte) (upper[length / 8] | (0x80 >> (length % 8)));
        return List.of(new Prefix(whole.address(), length + 1), new Prefix(Address.of(upper), length + 1));
    }

    /** The prefix and all that hold it, in the order of a route lookup: by destination, and then by source (RFC 9079). */
    public static List<Prefix> enclosing(Prefix inner) {
        List<Prefix> all = new ArrayList<>();
        Prefix source = inner.source();
        for (int length = inner.length(); length >= 0; length--) {
            Prefix destination = new Prefix(inner.address().masked(length), length);
            for (int bits = source == null ? 0 : source.length(); source != null && bits > 0; bits--) {
                all.add(destination.from(new Prefix(source.address().masked(bits), bits)));
            }
            all.add(destination);
        }
        return all;
    }

    public static boolean covers(Prefix outer, Prefix inner) {
        return outer.length() <= inner.length() && outer.contains(inner.address());
    }

    /** Whether the address is global or unique-local, not temporary, and not a duplicate of another host's. */
    public static boolean isAnnounceable(InterfaceAddress each) {
        return each.isGlobal()
                && isAnnounceable(Prefix.host(of(each.address())))
                && !isTemporary(each)
                && !each.isDuplicate();
    }

    /** The core still accepts 169.254.0.0/16 from others, because earlier releases announce it. */
    public static boolean isAnnounceable(Prefix prefix) {
        return prefix.isRoutable() && !covers(IPV4_LINK_LOCAL, prefix);
    }

    public static boolean isTemporary(InterfaceAddress each) {
        return each.isSecondary() && each.address() instanceof Inet6Address;
    }

    public static boolean isIpv4LinkLocal(InetAddress address) {
        return address instanceof Inet4Address && address.isLinkLocalAddress();
    }

    public static boolean isIpv6LinkLocal(InetAddress address) {
        return address instanceof Inet6Address && address.isLinkLocalAddress();
    }
}
