package org.starmesh.daemon.tunnel;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.tunnel.WayOut.Kind;
import org.starmesh.text.LogLevels.Topic;

/**
 * The tunnels that get the highest cost. If the mesh carries a tunnel that is cheaper than the path under it, relays hand
 * its outer packets back, and it fails whenever it is used. So one that fails in that state stops being a shortcut.
 */
final class LastResorts {
    private final TunnelWatch tunnels;
    private final Consumer<Set<String>> listener;
    private final Throttle log;

    /** For each mesh interface, the endpoint that the mesh leads to. */
    private final Map<String, Address> demoted = new TreeMap<>();

    private Set<Address> suspects = new HashSet<>();
    private Set<String> applied = Set.of();

    LastResorts(TunnelWatch tunnels, Consumer<Set<String>> listener, PartContext context) {
        this.tunnels = tunnels;
        this.listener = listener;
        log = context.warningLog(Topic.INTERFACE, 10);
    }

    void usePins(Collection<Pin> pins) {
        suspects = new HashSet<>();
        pins.stream().filter(pin -> pin.way().kind() == Kind.FORMER_MESH).forEach(pin -> suspect(pin.endpoint()));
    }

    /** The router prefers a tunnel to the path by which the mesh reaches this endpoint. */
    void suspect(Address endpoint) {
        suspects.add(endpoint);
    }

    /** A cost applies to a whole interface, so one with several endpoints is left to its peers. */
    void linkFailed(String interfaceName) {
        List<Address> endpoints = endpointsOf(interfaceName);
        if (endpoints.size() == 1
                && suspects.contains(endpoints.get(0))
                && demoted.put(interfaceName, endpoints.get(0)) == null) {
            log.log("giving " + interfaceName
                    + " the highest cost: it failed while it was a shortcut to its own endpoint " + endpoints.get(0));
        }
    }

    void wayIs(Address endpoint, Kind way) {
        if (way == Kind.FOREIGN) {
            demoted.values().removeIf(endpoint::equals);
        }
    }

    /** Tells the listener of a change. */
    void apply() {
        demoted.entrySet().removeIf(each -> !endpointsOf(each.getKey()).contains(each.getValue()));
        if (!applied.equals(demoted.keySet())) {
            applied = Set.copyOf(demoted.keySet());
            listener.accept(applied);
        }
    }

    private List<Address> endpointsOf(String interfaceName) {
        return tunnels.under(interfaceName).stream()
                .flatMap(tunnel -> tunnel.endpoints().stream())
                .toList();
    }

    Set<String> names() {
        return demoted.keySet();
    }
}
