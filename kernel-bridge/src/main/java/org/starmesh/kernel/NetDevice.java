package org.starmesh.kernel;

import java.util.Optional;
import java.util.OptionalInt;

/**
 * A network interface.
 *
 * @param flags the IFF_ bits
 * @param kind the driver of a virtual interface, such as "veth", "bridge" or "wireguard"
 * @param hardwareType an ARPHRD_ number
 * @param master the index of the bridge, bond or VRF that it belongs to
 * @param underlay present for a tunnel that link attributes describe, such as GRE or VXLAN, but not for WireGuard
 */
public record NetDevice(
        int index,
        String name,
        int flags,
        int mtu,
        Optional<String> kind,
        int hardwareType,
        Optional<MacAddress> mac,
        OptionalInt master,
        Optional<Underlay> underlay) {
    private static final int IFF_UP = 0x1;
    private static final int IFF_BROADCAST = 0x2;
    private static final int IFF_LOOPBACK = 0x8;
    private static final int IFF_POINTOPOINT = 0x10;
    private static final int IFF_RUNNING = 0x40;
    private static final int IFF_NOARP = 0x80;
    private static final int ARPHRD_ETHER = 1;

    /** An interface that is not a tunnel with link attributes. */
    public NetDevice(
            int index,
            String name,
            int flags,
            int mtu,
            Optional<String> kind,
            int hardwareType,
            Optional<MacAddress> mac,
            OptionalInt master) {
        this(index, name, flags, mtu, kind, hardwareType, mac, master, Optional.empty());
    }

    /** Administratively up, with or without a carrier. */
    public boolean isUp() {
        return (flags & IFF_UP) != 0;
    }

    /** Up, and able to carry packets. */
    public boolean isRunning() {
        return isUp() && (flags & IFF_RUNNING) != 0;
    }

    public boolean canBroadcast() {
        return (flags & IFF_BROADCAST) != 0;
    }

    public boolean isLoopback() {
        return (flags & IFF_LOOPBACK) != 0;
    }

    public boolean isPointToPoint() {
        return (flags & IFF_POINTOPOINT) != 0;
    }

    /** True for Wi-Fi interfaces too, which show Ethernet frames to the host. */
    public boolean isEthernet() {
        return hardwareType == ARPHRD_ETHER && mac.isPresent();
    }

    public boolean usesArp() {
        return isEthernet() && (flags & IFF_NOARP) == 0;
    }
}
