package org.starmesh.daemon.iface;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.Sysctl;
import org.starmesh.kernel.tunnel.WireGuardDevice;

/**
 * The link-local address that a WireGuard interface without one gives its neighbors as their IPv6 next hop. WireGuard
 * never resolves a next hop, so the address need not exist, and is not added to the interface.
 */
final class StandInAddress {
    static final int MIN_IPV6_MTU = 1280;

    /** fe80::6d65:7368:0:0/96, which spells "mesh". The IPv4 address follows. */
    private static final Prefix RANGE = new Prefix(ending(new byte[4]), 96);

    private StandInAddress() {}

    /** Empty unless IPv6 would pass, since a link that claims to carry it keeps it from taking another path. */
    static Optional<Address> of(NetDevice device, Address ipv4, WireGuardDevice wireGuard) {
        return device.mtu() >= MIN_IPV6_MTU
                        && AllowedIps.admitIpv6(wireGuard)
                        && disableIpv6(device.name()).equals("0")
                ? Optional.of(ending(ipv4.bytes()))
                : Optional.empty();
    }

    static boolean is(Address address) {
        return RANGE.contains(address);
    }

    static boolean isIpv6Disabled(String interfaceName) {
        return disableIpv6(interfaceName).equals("1");
    }

    /** Empty if the kernel has no IPv6 there at all. */
    private static String disableIpv6(String interfaceName) {
        try {
            return Sysctl.of("net", "ipv6", "conf", interfaceName, "disable_ipv6")
                    .read();
        } catch (IOException absent) {
            return "";
        }
    }

    private static Address ending(byte[] ipv4) {
        return Address.of(ByteBuffer.allocate(16)
                .putLong(0xfe80L << 48)
                .putInt(0x6d657368)
                .put(ipv4)
                .array());
    }
}
