package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.Optional;

/**
 * One next hop of a route.
 *
 * @param onLink the kernel must treat the gateway as directly reachable, even if no route says so
 * @param weight from 1 to 256; a route's only next hop reads back as 1
 */
public record NextHop(int interfaceIndex, Optional<InetAddress> gateway, boolean onLink, int weight) {
    public NextHop {
        if (weight < 1 || weight > 256) {
            throw new IllegalArgumentException("a next hop's weight is from 1 to 256, not " + weight);
        }
    }

    /** A next hop through a gateway that needs no route of its own. */
    public static NextHop via(int interfaceIndex, InetAddress gateway) {
        return new NextHop(interfaceIndex, Optional.of(gateway), true, 1);
    }

    public static NextHop direct(int interfaceIndex) {
        return new NextHop(interfaceIndex, Optional.empty(), false, 1);
    }
}
