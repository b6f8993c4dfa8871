package org.starmesh.daemon.diagnosis;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.sys.KernelException;

/** Finds shared IPv6 addresses that control frames do not show, because those are sent by IPv4 or from other addresses. */
final class Ipv6Clashes {
    private Ipv6Clashes() {}

    static void examine(Surroundings here, Report report) throws KernelException {
        List<InterfaceAddress> addresses = here.netlink().addresses();
        for (NetDevice device : here.devices().values()) {
            if (!here.isInMesh(device)) {
                continue;
            }
            Set<Address> own = new HashSet<>();
            for (InterfaceAddress each : addresses) {
                if (each.interfaceIndex() == device.index() && each.isDuplicate()) {
                    add(
                            report,
                            "the kernel found this node's address " + Addresses.of(each.address())
                                    + " on another host on " + device.name() + ", and does not use it");
                } else if (each.interfaceIndex() == device.index()) {
                    own.add(Addresses.of(each.address()));
                }
            }
            Map<Peer, RouterId> owners = new HashMap<>();
            for (NeighborStatus link : here.node().linksOn(device)) {
                // Without ARP no frame is addressed by the next hop, so sharing one does no harm.
                link.ipv6NextHop()
                        .filter(hop -> device.usesArp() && !hop.equals(link.peer()))
                        .ifPresent(hop -> {
                            RouterId other = owners.putIfAbsent(hop, link.router());
                            if (own.contains(hop.address())) {
                                add(report, "the neighbor " + link.router() + " has this node's address, " + hop);
                            } else if (other != null && !other.equals(link.router())) {
                                add(
                                        report,
                                        "the neighbors " + other + " and " + link.router() + " share the address " + hop
                                                + ", so IPv6 packets reach the wrong node");
                            }
                        });
            }
        }
    }

    private static void add(Report report, String text) {
        report.add(
                Report.Severity.PROBLEM,
                new Finding(
                        Finding.Check.SHARED_ADDRESS,
                        text,
                        "give one of the two another address; then remove and add the one that failed, if 'ip address' shows it as dadfailed"));
    }
}
