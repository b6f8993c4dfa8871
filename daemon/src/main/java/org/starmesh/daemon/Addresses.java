package org.starmesh.daemon;

import java.net.Inet6Address;
import java.net.InetAddress;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.InterfaceAddress;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.KernelRoute;

/** Between the kernel's addresses and the router's. */
final class Addresses {
    private Addresses() {}

    static Address of(InetAddress address) {
        return Address.of(address.getAddress());
    }

    static InetAddress inet(Address address) {
        return IpAddresses.of(address.bytes());
    }

    static Prefix prefixOf(KernelRoute route) {
        return new Prefix(of(route.destination()).masked(route.prefixLength()), route.prefixLength());
    }

    static Prefix subnetOf(InterfaceAddress address) {
        return new Prefix(of(address.address()).masked(address.prefixLength()), address.prefixLength());
    }

    static boolean covers(Prefix outer, Prefix inner) {
        return outer.length() <= inner.length() && outer.contains(inner.address());
    }

    /** Whether it is worth announcing: global or unique-local, not temporary, and nobody else's. */
    static boolean isLasting(InterfaceAddress each) {
        return each.isGlobal()
                && Prefix.host(of(each.address())).isRoutable()
                && !isTemporary(each)
                && !each.isDuplicate();
    }

    static boolean isTemporary(InterfaceAddress each) {
        return each.isSecondary() && each.address() instanceof Inet6Address;
    }

    static boolean isIpv6LinkLocal(InetAddress address) {
        return address instanceof Inet6Address && address.isLinkLocalAddress();
    }
}
