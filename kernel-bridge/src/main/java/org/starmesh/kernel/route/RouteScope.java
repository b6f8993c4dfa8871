package org.starmesh.kernel.route;

import org.starmesh.kernel.IpAddresses;

/**
 * Which routes to list. From Linux 4.20 the kernel does the filtering, so other routes cost next to nothing. In each
 * component, 0 stands for any.
 */
public record RouteScope(int family, int table, int protocol, int interfaceIndex) {
    public static final RouteScope ALL = new RouteScope(0, 0, 0, 0);

    public static RouteScope table(int number) {
        return new RouteScope(0, number, 0, 0);
    }

    public RouteScope family(int addressFamily) {
        return new RouteScope(addressFamily, table, protocol, interfaceIndex);
    }

    public RouteScope protocol(int number) {
        return new RouteScope(family, table, number, interfaceIndex);
    }

    /** Only routes with a next hop on this interface. */
    public RouteScope through(int index) {
        return new RouteScope(family, table, protocol, index);
    }

    public boolean contains(KernelRoute route) {
        return (family == 0 || family == IpAddresses.family(route.destination()))
                && (table == 0 || table == route.table())
                && (protocol == 0 || protocol == route.protocol())
                && (interfaceIndex == 0
                        || route.nextHops().stream().anyMatch(hop -> hop.interfaceIndex() == interfaceIndex));
    }
}
