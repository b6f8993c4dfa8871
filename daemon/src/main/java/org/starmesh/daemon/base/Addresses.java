package org.starmesh.daemon.base;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;

/** Converts between the kernel's types for addresses and the router's. */
public final class Addresses {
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

    public static Prefix subnetOf(InterfaceAddress address) {
        return prefix(address.address(), address.prefixLength());
    }

    private static Prefix prefix(InetAddress address, int length) {
        return new Prefix(of(address).masked(length), length);
    }

    public static boolean covers(Prefix outer, Prefix inner) {
        return outer.length() <= inner.length() && outer.contains(inner.address());
    }

    /** Whether the address is global or unique-local, not temporary, and not a duplicate of another host's. */
    public static boolean isAnnounceable(InterfaceAddress each) {
        return each.isGlobal()
                && Prefix.host(of(each.address())).isRoutable()
                && !isTemporary(each)
                && !each.isDuplicate();
    }

    public static boolean isTemporary(InterfaceAddress each) {
        return each.isSecondary() && each.address() instanceof Inet6Address;
    }

    public static boolean isIpv6LinkLocal(InetAddress address) {
        return address instanceof Inet6Address && address.isLinkLocalAddress();
    }
}
