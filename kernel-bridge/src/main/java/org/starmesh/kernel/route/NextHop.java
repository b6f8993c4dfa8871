package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.util.Optional;

/**
 * One way out for a route.
 *
 * @param onLink the gateway is on the link even if no route says so
 * @param weight from 1 to 256; a route's only next hop reads back as 1
 */
public record NextHop(int interfaceIndex, Optional<InetAddress> gateway, boolean onLink, int weight) {
    public NextHop {
        if (weight < 1 || weight > 256) {
            throw new IllegalArgumentException("a next hop's weight is from 1 to 256, not " + weight);
        }
    }

    /** Through a gateway that is taken to be on the link. */
    public static NextHop via(int interfaceIndex, InetAddress gateway) {
        return new NextHop(interfaceIndex, Optional.of(gateway), true, 1);
    }

    public static NextHop direct(int interfaceIndex) {
        return new NextHop(interfaceIndex, Optional.empty(), false, 1);
    }
}
