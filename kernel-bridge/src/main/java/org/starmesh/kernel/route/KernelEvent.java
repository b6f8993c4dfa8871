package org.starmesh.kernel.route;

import org.starmesh.kernel.NetDevice;

/** A change in the kernel's network state. */
public sealed interface KernelEvent {
    /** IPv4 routes through a link that goes down vanish with no event of their own. */
    record DeviceChanged(NetDevice device, boolean removed) implements KernelEvent {}

    record AddressChanged(InterfaceAddress address, boolean removed) implements KernelEvent {}

    /** A route that this one replaced has no event of its own. */
    record RouteChanged(KernelRoute route, boolean removed) implements KernelEvent {}

    record NeighborChanged(NeighborEntry neighbor, boolean removed) implements KernelEvent {}

    /** Someone set forwarding, rp_filter or another of the few sysctls that the kernel tells of. */
    record SysctlChanged() implements KernelEvent {}

    /** Events were lost: read the whole state again. */
    record Overflow() implements KernelEvent {}
}
