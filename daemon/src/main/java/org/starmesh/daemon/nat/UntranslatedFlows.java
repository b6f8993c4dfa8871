package org.starmesh.daemon.nat;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.conntrack.Conntrack;
import org.starmesh.kernel.conntrack.TrackedFlow;
import org.starmesh.kernel.route.RouteOracle;
import org.starmesh.kernel.sys.KernelException;

/** The tracked flows that leave by an uplink with a source address from behind this node. */
final class UntranslatedFlows implements Conntrack.Choice {
    private final RouteOracle oracle;
    private final Set<Integer> uplinks;
    private final Map<InetAddress, Boolean> beyondUplink = new HashMap<>();

    private UntranslatedFlows(RouteOracle oracle, Set<Integer> uplinks) {
        this.oracle = oracle;
        this.uplinks = uplinks;
    }

    /** Returns how many there were. It reads the whole table, so it must not run on the routing loop. */
    static int forget(int family, Set<Integer> uplinks) throws KernelException {
        try (RouteOracle oracle = RouteOracle.open()) {
            return Conntrack.delete(family, new UntranslatedFlows(oracle, uplinks));
        }
    }

    @Override
    public boolean includes(TrackedFlow flow) throws KernelException {
        return !flow.isSourceTranslated()
                && Prefix.host(Addresses.of(flow.destination())).isRoutable()
                && !isBeyondUplink(flow.source())
                && isBeyondUplink(flow.destination());
    }

    /** The uplink's own addresses count too. */
    private boolean isBeyondUplink(InetAddress address) throws KernelException {
        Boolean known = beyondUplink.get(address);
        if (known == null) {
            known = oracle.routeFor(new RouteOracle.Query(address, Optional.empty(), Optional.empty())).stream()
                    .flatMap(route -> route.nextHops().stream())
                    .anyMatch(hop -> uplinks.contains(hop.interfaceIndex()));
            beyondUplink.put(address, known);
        }
        return known;
    }
}
