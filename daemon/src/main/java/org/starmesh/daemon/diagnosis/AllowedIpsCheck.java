package org.starmesh.daemon.diagnosis;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.Topology;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.iface.AllowedIps;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.kernel.tunnel.WireGuardPeer;
import org.starmesh.kernel.tunnel.WireGuardReader;
import org.starmesh.text.Names;

/** Finds the routes over one WireGuard interface whose packets WireGuard would not give to their next hop. */
final class AllowedIpsCheck {
    private static final int MAX_NAMED = 5;
    private static final int MAX_IN_COMMAND = 64;
    private static final Prefix BROADCAST = Prefix.host(Address.ipv4(-1));
    private static final Prefix MULTICAST = ipv6(0xff02, 16);
    private static final Prefix LINK_LOCAL = ipv6(0xfe80, 10);

    private final String name;
    private final AllowedIps allowed;
    private final Directory names;
    private final List<NeighborStatus> neighbors;

    /** @param neighbors those on this interface whose link is up */
    AllowedIpsCheck(String name, AllowedIps allowed, List<NeighborStatus> neighbors, Directory names) {
        this.names = names;
        this.name = name;
        this.allowed = allowed;
        this.neighbors = neighbors;
    }

    private static Prefix ipv6(int firstGroup, int length) {
        return new Prefix(
                Address.of(ByteBuffer.allocate(16).putShort((short) firstGroup).array()), length);
    }

    /** Reads each interface afresh, since the operator may just have mended it. */
    static void run(Config config, NodeView node, Report report) {
        for (Candidate candidate : node.candidates()) {
            NetDevice device = candidate.device().orElseThrow();
            read(device).map(AllowedIps::new).ifPresent(allowed -> {
                AllowedIpsCheck check = new AllowedIpsCheck(device.name(), allowed, node.linksOn(device), node.names());
                check.problems(node.tunnelRoutes(), node.tunnelTopology())
                        .forEach(finding -> report.add(Report.Severity.PROBLEM, finding));
                check.whyAlone(
                                candidate.ipv4().isPresent(),
                                config.ruleFor(device.name()).peers())
                        .ifPresent(finding -> report.add(Report.Severity.NOTE, finding));
            });
        }
    }

    /** How AllowedIPs keep an interface without neighbors from finding any. Without IPv4 it speaks IPv6. */
    Optional<Finding> whyAlone(boolean speaksIpv4, List<Address> called) {
        if (!neighbors.isEmpty()) {
            return Optional.empty();
        }
        if (!speaksIpv4 && !allowed.holdsPartOf(LINK_LOCAL)) {
            return Optional.of(new Finding(
                    Finding.Check.ALLOWED_IPS,
                    name
                            + " has no IPv4 address, and its AllowedIPs hold no link-local address, so no router is heard there",
                    "add to each peer's AllowedIPs the fe80:: address of its end"));
        }
        for (Address peer : called) {
            if (allowed.holderOf(Prefix.host(peer)).isEmpty()) {
                return Optional.of(new Finding(
                        Finding.Check.ALLOWED_IPS,
                        peer + " is listed in the peers of " + name + ", but is in no peer's AllowedIPs",
                        "add it there, or correct it"));
            }
        }
        if (called.isEmpty() && !allowed.holdsPartOf(speaksIpv4 ? BROADCAST : MULTICAST)) {
            return Optional.of(new Finding(
                    Finding.Check.PEERS,
                    "the AllowedIPs of " + name + " let no broadcast out, so this node waits to be called there",
                    "unless it is the hub, list the hub's address in peers under [[interface]]"));
        }
        return Optional.empty();
    }

    private static Optional<WireGuardDevice> read(NetDevice device) {
        try {
            return WireGuardReader.mayBeWireGuard(device)
                    ? new WireGuardReader(WireGuardReader.SOCKET_FOLDER).read(device)
                    : Optional.empty();
        } catch (IOException unreadable) {
            // The watch on the tunnels' endpoints meets the same failure, and reports it.
            return Optional.empty();
        }
    }

    /** At most one finding for each neighbor. */
    List<Finding> problems(List<RouteStatus> routes, Topology topology) {
        Map<Peer, Set<Prefix>> routed = new HashMap<>();
        for (RouteStatus each : routes) {
            for (Route.NextHop hop : each.route().nextHops()) {
                if (hop.peer().interfaceName().equals(name)) {
                    routed.computeIfAbsent(hop.peer(), _peer -> new TreeSet<>())
                            .add(each.route().prefix().destination());
                }
            }
        }
        List<Finding> findings = new ArrayList<>();
        Set<Prefix> served = null;
        for (NeighborStatus neighbor : neighbors) {
            WireGuardPeer peer = peerOf(neighbor).orElse(null);
            if (peer == null) {
                continue;
            }
            Set<Prefix> missing = new TreeSet<>(routed.getOrDefault(neighbor.peer(), Set.of()));
            neighbor.ipv6NextHop().ifPresent(hop -> missing.addAll(routed.getOrDefault(hop, Set.of())));
            missing.removeIf(prefix -> allowed.permits(prefix, peer));
            // The endpoint is pinned outside the tunnel, whatever the router's route says.
            peer.endpoint().ifPresent(endpoint -> missing.remove(Prefix.host(Addresses.of(endpoint))));
            if (!missing.isEmpty()) {
                served = served == null ? heldByTheirAnnouncers(topology) : served;
                missing.removeAll(served);
            }
            if (!missing.isEmpty()) {
                findings.add(finding(neighbor.router(), peer, List.copyOf(missing)));
            }
        }
        return findings;
    }

    private Optional<WireGuardPeer> peerOf(NeighborStatus neighbor) {
        return allowed.holderOf(Prefix.host(neighbor.peer().address()));
    }

    /** Packets for these arrive although they go to another neighbor than the route says, as with two gateways. */
    private Set<Prefix> heldByTheirAnnouncers(Topology topology) {
        Map<RouterId, WireGuardPeer> peers = new HashMap<>();
        neighbors.forEach(neighbor -> peerOf(neighbor).ifPresent(peer -> peers.put(neighbor.router(), peer)));
        Set<Prefix> served = new HashSet<>();
        for (Topology.Node node : topology.nodes()) {
            WireGuardPeer peer = peers.get(node.id());
            if (peer != null) {
                node.prefixes().stream()
                        .map(Prefix::destination)
                        .filter(prefix -> allowed.permits(prefix, peer))
                        .forEach(served::add);
            }
        }
        return served;
    }

    /** The command replaces the peer's whole list, so it repeats what is there. */
    private Finding finding(RouterId neighbor, WireGuardPeer peer, List<Prefix> missing) {
        List<Prefix> wanted = new ArrayList<>(AllowedIps.of(peer));
        wanted.addAll(missing.subList(0, Math.min(missing.size(), MAX_IN_COMMAND)));
        boolean goesElsewhere =
                missing.stream().anyMatch(prefix -> allowed.holderOf(prefix).isPresent());
        return new Finding(
                Finding.Check.ALLOWED_IPS,
                Names.join(", ", missing.subList(0, Math.min(missing.size(), MAX_NAMED)))
                        + (missing.size() > MAX_NAMED ? " and " + (missing.size() - MAX_NAMED) + " more" : "")
                        + (missing.size() > 1 ? " are" : " is") + " routed through " + names.describe(neighbor) + " on "
                        + name
                        + ", but not in that peer's AllowedIPs, so WireGuard "
                        + (goesElsewhere ? "gives the packets to another peer or drops them" : "drops the packets"),
                (goesElsewhere ? "only one peer can hold a prefix; to give it to this one, " : "")
                        + "add it to WireGuard's configuration, and run: wg set " + Names.shellWord(name) + " peer "
                        + Names.shellWord(peer.publicKey()) + " allowed-ips " + Names.join(",", wanted));
    }
}
