package org.starmesh.daemon.sensing;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Clock;

/**
 * Tells the sensors whose link-local address each IPv6 next hop is. A neighbor that speaks IPv4 sends no frame from
 * that address, so its MAC address would have to be found by multicast, which is slow on a lossy link.
 */
public final class Ipv6NextHops {
    private final LinkSensors sensors;
    private final Clock clock;
    private final Map<Peer, Peer> neighborOfHop = new HashMap<>();
    private final Set<Peer> unknown = new HashSet<>();

    public Ipv6NextHops(LinkSensors sensors, Clock clock) {
        this.clock = clock;
        this.sensors = sensors;
    }

    public void used(Peer hop) {
        if (!hop.address().isIpv4() && !neighborOfHop.containsKey(hop)) {
            unknown.add(hop);
        }
    }

    public void neighborDown(Peer neighbor) {
        neighborOfHop.values().remove(neighbor);
    }

    /** Reads all neighbors, but only when a next hop is new. */
    public void resolve(Router router) {
        if (unknown.isEmpty()) {
            return;
        }
        for (NeighborStatus each : router.status(clock.nowMillis()).neighbors()) {
            Peer hop = each.ipv6NextHop().orElse(null);
            if (hop != null && each.state() == NeighborStatus.State.UP && unknown.remove(hop)) {
                neighborDown(each.peer());
                neighborOfHop.put(hop, each.peer());
                sensors.alias(each.peer(), hop.address());
            }
        }
        unknown.clear();
    }
}
