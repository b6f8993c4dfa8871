package org.starmesh.kernel.route;

import org.starmesh.kernel.NetDevice;

/** A change in the kernel's network state. */
public sealed interface KernelEvent {
    /** When an interface goes down, the kernel removes its IPv4 routes without any further event. */
    record DeviceChanged(NetDevice device, boolean removed) implements KernelEvent {}

    record AddressChanged(InterfaceAddress address, boolean removed) implements KernelEvent {}

    /** If this route replaced another, there is no event for the removal of the old one. */
    record RouteChanged(KernelRoute route, boolean removed) implements KernelEvent {}

    record NeighborChanged(NeighborEntry neighbor, boolean removed) implements KernelEvent {}

    /** One of the few sysctls that the kernel announces has changed, such as forwarding or rp_filter. */
    record SysctlChanged() implements KernelEvent {}

    /** Events were lost, or the kernel changed routes without any. Read the whole state again. */
    record Overflow() implements KernelEvent {}
}
