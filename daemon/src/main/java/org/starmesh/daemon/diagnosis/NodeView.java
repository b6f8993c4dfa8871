package org.starmesh.daemon.diagnosis;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.Router;
import org.starmesh.core.RouterStatus;
import org.starmesh.core.Topology;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.RouteMatch;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.tunnel.WireGuardReader;

/**
 * What a node knows at one moment. Nothing in it changes afterwards.
 *
 * @param links those that routes may use
 * @param redistributed the kernel's routes that redistribution rules match
 * @param refused the prefixes that others announce and that have no route
 * @param tunnelRoutes the router's routes. This and the topology are copied only if an interface may be WireGuard's.
 */
public record NodeView(
        List<Candidate> candidates,
        List<NeighborStatus> links,
        List<Prefix> announced,
        List<RouteMatch> redistributed,
        Map<Prefix, RouteReason> refused,
        List<RouteStatus> tunnelRoutes,
        Topology tunnelTopology,
        Directory names) {
    /** Keeps the routing loop's share of the work small, however many routes are redistributed. */
    private static final int MAX_PREFIXES_PER_RULE = 4096;

    public NodeView {
        candidates = candidates.stream()
                .filter(each -> each.state() == InterfaceStatus.State.UP
                        && !each.device().orElseThrow().isLoopback())
                .toList();
        links = links.stream().filter(link -> link.state().isRoutedOver()).toList();
    }

    public static NodeView of(
            List<Candidate> candidates, Exports exports, Optional<Router> router, Directory names, long nowMillis) {
        Optional<RouterStatus> status = router.map(running -> running.status(nowMillis));
        Optional<Router> onTunnels = router.filter(_router ->
                candidates.stream().flatMap(each -> each.device().stream()).anyMatch(WireGuardReader::mayBeWireGuard));
        return new NodeView(
                candidates,
                status.map(RouterStatus::neighbors).orElse(List.of()),
                status.map(RouterStatus::announced).orElse(List.of()),
                exports.someMatches(MAX_PREFIXES_PER_RULE),
                router.map(Router::refused).orElse(Map.of()),
                onTunnels.map(Router::routes).orElse(List.of()),
                onTunnels.map(Router::topology).orElse(new Topology(List.of(), List.of())),
                names);
    }

    /** The router at the far end, for a finding. */
    String describe(NeighborStatus link) {
        return names.describe(link.router());
    }

    List<NetDevice> meshDevices() {
        return candidates.stream().map(each -> each.device().orElseThrow()).toList();
    }

    List<NeighborStatus> linksOn(NetDevice device) {
        return links.stream()
                .filter(link -> link.peer().interfaceName().equals(device.name()))
                .toList();
    }

    /** The link to the neighbor that has this address on this interface. */
    Optional<NeighborStatus> linkTo(NetDevice device, Address address) {
        Peer peer = new Peer(device.name(), address);
        return links.stream()
                .filter(link -> link.peer().equals(peer) || link.ipv6NextHop().equals(Optional.of(peer)))
                .findFirst();
    }
}
