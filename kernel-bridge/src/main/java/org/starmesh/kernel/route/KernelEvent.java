package org.starmesh.kernel.route;

import org.starmesh.kernel.NetDevice;

/** A change in the kernel's network state. */
public sealed interface KernelEvent {
    /** When an interface goes down, the kernel removes its IPv4 routes without any further event. */
    record DeviceChanged(NetDevice device, boolean removed) implements KernelEvent {}

    record AddressChanged(InterfaceAddress address, boolean removed) implements KernelEvent {}

    record RouteChanged(KernelRoute route, Kind kind) implements KernelEvent {
        /** What became of the route. Its rivals are the routes with the same table, prefix and metric. */
        public enum Kind {
            /** It has no rival. */
            ADDED,
            /** It may have rivals. In IPv6 it may have taken over their next hops. */
            JOINED,
            /** It took the place of a rival, for whose removal there is no event. */
            REPLACED,
            /** In IPv6 the route may be just some of the next hops of a route that stays. */
            REMOVED
        }

        public RouteChanged(KernelRoute route, boolean removed) {
            this(route, removed ? Kind.REMOVED : Kind.ADDED);
        }

        public boolean removed() {
            return kind == Kind.REMOVED;
        }
    }

    record NeighborChanged(NeighborEntry neighbor, boolean removed) implements KernelEvent {}

    /** One of the few sysctls that the kernel announces has changed, such as forwarding or rp_filter. */
    record SysctlChanged() implements KernelEvent {}

    /** A policy rule has come or gone. It can bring a whole table into use. */
    record RulesChanged() implements KernelEvent {}

    /** The kernel removes the IPv4 routes that used a next-hop object, and sends no event for them. */
    record NextHopObjectRemoved() implements KernelEvent {}

    /** Events were lost. Read the whole state again. */
    record Overflow() implements KernelEvent {}
}
