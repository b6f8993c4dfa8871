package org.starmesh.daemon.base;

import java.net.Inet6Address;
import java.net.InetAddress;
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

    public static Prefix prefixOf(KernelRoute route) {
        return new Prefix(of(route.destination()).masked(route.prefixLength()), route.prefixLength());
    }

    public static Prefix subnetOf(InterfaceAddress address) {
        return new Prefix(of(address.address()).masked(address.prefixLength()), address.prefixLength());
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
