package org.starmesh.daemon.iface;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.DownReason;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouteReason;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.core.RouterStatus;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.text.Names;

/** What the links cannot carry at this moment: calls to listed peers, and IPv6. */
public final class LinkFindings implements Diagnosable {
    private static final int MAX_NAMED = 5;

    private final Router router;
    private final Directory names;
    private final RouterStatus status;
    private final List<Finding> problems = new ArrayList<>();
    private final List<Finding> notes = new ArrayList<>();

    public LinkFindings(Interfaces interfaces, Router router, Directory names, long nowMillis) {
        this.names = names;
        this.router = router;
        status = router.status(nowMillis);
        for (MeshInterface on : interfaces.joined()) {
            List<NeighborStatus> heard = status.neighbors().stream()
                    .filter(link -> link.peer().interfaceName().equals(on.name()))
                    .filter(link -> link.state() != NeighborStatus.State.DOWN
                            || link.lastDown().equals(Optional.of(DownReason.BLOCKED)))
                    .toList();
            List<NeighborStatus> up = heard.stream()
                    .filter(link -> link.state() == NeighborStatus.State.UP)
                    .toList();
            examinePeers(on, heard);
            examineIpv6(on, up);
        }
    }

    @Override
    public List<Finding> problems() {
        return problems;
    }

    @Override
    public List<Finding> notes() {
        return notes;
    }

    private void examinePeers(MeshInterface on, List<NeighborStatus> heard) {
        Set<Address> absent = new LinkedHashSet<>(on.peers());
        on.ipv4().ifPresent(absent::remove);
        on.linkLocal().ifPresent(absent::remove);
        for (NeighborStatus link : heard) {
            absent.remove(link.peer().address());
            link.ipv6NextHop().ifPresent(hop -> absent.remove(hop.address()));
        }
        List<Address> uncallable = absent.stream()
                .filter(peer -> on.addressFacing(peer)
                        .filter(own -> !StandInAddress.is(own))
                        .isEmpty())
                .toList();
        uncallable.forEach(absent::remove);
        if (!uncallable.isEmpty()) {
            problems.add(new Finding(
                    Check.PEERS,
                    some(uncallable) + " cannot be called, since " + on.name() + " has no address of that family",
                    uncallable.get(0).isIpv4()
                            ? "run: ip address add ADDRESS/32 dev " + Names.shellWord(on.name())
                            : "run: " + addLinkLocal(on)));
        }
        if (!absent.isEmpty()) {
            notes.add(
                    new Finding(
                            Check.PEERS,
                            "no router speaks from " + some(List.copyOf(absent)) + ", listed in the peers of "
                                    + on.name(),
                            "if it runs, list the address that it speaks from, and check that the link passes unicasts both ways"));
        }
    }

    /** It is a problem only if this node has IPv6 itself, and no other link makes up for this one. */
    private void examineIpv6(MeshInterface on, List<NeighborStatus> up) {
        List<RouterId> without = up.stream()
                .filter(link -> link.ipv6NextHop().isEmpty())
                .map(NeighborStatus::router)
                .toList();
        if (without.isEmpty()) {
            return;
        }
        boolean hasOwn =
                status.announced().stream().anyMatch(prefix -> !prefix.address().isIpv4());
        boolean lacksRoutes = router.refused().containsValue(RouteReason.NO_IPV6);
        if (!hasOwn
                && !lacksRoutes
                && router.routes().stream()
                        .allMatch(each -> each.route().prefix().address().isIpv4())) {
            return;
        }
        boolean isOurs = on.linkLocal().isEmpty();
        (hasOwn && lacksRoutes ? problems : notes)
                .add(new Finding(
                        Check.IPV6,
                        "IPv6 cannot cross " + on.name() + " to "
                                + some(without.stream().map(names::describe).toList()) + ", since "
                                + (isOurs ? "this end" : "the far end") + " has no link-local address"
                                + (lacksRoutes ? "; some IPv6 prefixes have no route" : ""),
                        isOurs
                                ? "run doctor at the far end too; here, run: " + addLinkLocal(on)
                                : "run there, with its own interface: ip address add " + linkLocalFor(without.get(0))
                                        + "/64 dev " + Names.shellWord(on.name())));
    }

    private String addLinkLocal(MeshInterface on) {
        String name = Names.shellWord(on.name());
        return (on.mtu() < StandInAddress.MIN_IPV6_MTU
                        ? "ip link set " + name + " mtu " + StandInAddress.MIN_IPV6_MTU + " && "
                        : "")
                + (StandInAddress.isIpv6Disabled(on.name())
                        ? "sysctl -w " + Names.shellWord("net/ipv6/conf/" + on.name() + "/disable_ipv6=0") + " && "
                        : "")
                + "ip address add " + linkLocalFor(status.id()) + "/64 dev " + name;
    }

    /** Made from the id, so that the two ends are given different addresses. */
    private static Address linkLocalFor(RouterId id) {
        return Address.of(ByteBuffer.allocate(16)
                .putShort((short) 0xfe80)
                .putInt(12, id.bits())
                .array());
    }

    private static String some(List<?> all) {
        return Names.join(", ", all.subList(0, Math.min(all.size(), MAX_NAMED)))
                + (all.size() > MAX_NAMED ? " and " + (all.size() - MAX_NAMED) + " more" : "");
    }
}
