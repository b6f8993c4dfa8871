package org.starmesh.daemon;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.daemon.sensing.LinkSensors;

/**
 * Tells the sensors whose link-local address each IPv6 next hop is. A neighbor that speaks IPv4 sends no frame from
 * that address, so its MAC address would have to be found by multicast, which is slow on a lossy link.
 */
final class Ipv6NextHops {
    private final LinkSensors sensors;
    private final Map<Peer, Peer> neighborOfHop = new HashMap<>();
    private final Set<Peer> unknown = new HashSet<>();

    Ipv6NextHops(LinkSensors sensors) {
        this.sensors = sensors;
    }

    void routed(Route route) {
        for (Route.NextHop hop : route.nextHops()) {
            if (!hop.peer().address().isIpv4() && !neighborOfHop.containsKey(hop.peer())) {
                unknown.add(hop.peer());
            }
        }
    }

    void neighborDown(Peer neighbor) {
        neighborOfHop.values().remove(neighbor);
    }

    /** Reads all routes, but only when a next hop is new. */
    void resolve(Router router, long nowMillis) {
        if (unknown.isEmpty()) {
            return;
        }
        List<NeighborStatus> neighbors = router.status(nowMillis).neighbors();
        for (RouteStatus status : router.routes()) {
            Peer hop = status.route().nextHops().get(0).peer();
            if (status.path().size() > 1 && unknown.remove(hop)) {
                for (NeighborStatus each : neighbors) {
                    if (each.state() == NeighborStatus.State.UP
                            && each.router().equals(status.path().get(1))
                            && each.peer().interfaceName().equals(hop.interfaceName())) {
                        neighborDown(each.peer());
                        neighborOfHop.put(hop, each.peer());
                        sensors.alias(each.peer(), hop.address());
                    }
                }
            }
        }
        unknown.clear();
    }
}
