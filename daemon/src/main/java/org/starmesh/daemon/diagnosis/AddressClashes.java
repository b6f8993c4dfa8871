package org.starmesh.daemon.diagnosis;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.sys.KernelException;

/** Finds shared addresses that one link's control frames do not show: other IPv6 addresses, and those on different links. */
final class AddressClashes {
    private AddressClashes() {}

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
            compareNextHops(here, device, own, report);
        }
        compareAcrossLinks(here, report);
    }

    /** Without ARP no frame is addressed by the next hop, so sharing one does no harm. */
    private static void compareNextHops(Surroundings here, NetDevice device, Set<Address> own, Report report)
            throws KernelException {
        Map<Peer, NeighborStatus> owners = new HashMap<>();
        for (NeighborStatus link : here.node().linksOn(device)) {
            Peer hop = link.ipv6NextHop().orElse(link.peer());
            if (!device.usesArp() || hop.equals(link.peer())) {
                continue;
            }
            NeighborStatus other = owners.putIfAbsent(hop, link);
            if (own.contains(hop.address())) {
                add(report, "the neighbor " + here.node().describe(link) + " has this node's address, " + hop);
            } else if (other != null
                    && !other.router().equals(link.router())
                    && !haveOneMac(here, device, link, other)) {
                add(
                        report,
                        "the neighbors " + here.node().describe(other) + " and "
                                + here.node().describe(link) + " share the address " + hop
                                + ", so IPv6 packets reach the wrong node");
            }
        }
    }

    /** A node that was renumbered has two links until the old one times out. */
    private static boolean haveOneMac(Surroundings here, NetDevice device, NeighborStatus one, NeighborStatus other)
            throws KernelException {
        Optional<MacAddress> mac = macOf(here, device, one);
        return mac.isPresent() && mac.equals(macOf(here, device, other));
    }

    private static Optional<MacAddress> macOf(Surroundings here, NetDevice device, NeighborStatus link)
            throws KernelException {
        return here.netlink()
                .neighbor(device.index(), Addresses.inet(link.peer().address()))
                .flatMap(NeighborEntry::mac);
    }

    /** An address that is not announced may well be used on several links. */
    private static void compareAcrossLinks(Surroundings here, Report report) {
        Map<Address, NeighborStatus> owners = new HashMap<>();
        for (NeighborStatus link : here.node().links()) {
            Address address = link.peer().address();
            NeighborStatus other = owners.putIfAbsent(address, link);
            if (other != null
                    && !other.router().equals(link.router())
                    && here.installed().stream()
                            .anyMatch(route -> Addresses.prefixOf(route).equals(Prefix.host(address)))) {
                report.add(
                        Report.Severity.PROBLEM,
                        new Finding(
                                Finding.Check.SHARED_ADDRESS,
                                "the neighbors " + here.node().describe(other) + " on "
                                        + other.peer().interfaceName() + " and "
                                        + here.node().describe(link) + " on "
                                        + link.peer().interfaceName() + " share the address " + address
                                        + ", so packets reach only one of them",
                                "give one of the two another address"));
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
