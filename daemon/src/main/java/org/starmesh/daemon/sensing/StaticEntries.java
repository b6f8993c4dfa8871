package org.starmesh.daemon.sensing;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Names;

/**
 * Finds static neighbor entries that name another MAC address than the neighbor's. Probes go to the right one, so the
 * link stays up while all data goes astray.
 */
final class StaticEntries {
    private StaticEntries() {}

    static List<Finding> wrongOn(InterfaceSensor sensor, RouteNetlink netlink) throws KernelException {
        List<Finding> findings = new ArrayList<>();
        NetDevice device = sensor.device();
        for (PeerCache.Entry entry : sensor.peers().up()) {
            MacAddress mac = entry.mac;
            if (mac == null) {
                continue;
            }
            for (Address address : Stream.concat(Stream.of(entry.peer.address()), Stream.ofNullable(entry.alias))
                    .toList()) {
                netlink.neighbor(device.index(), Addresses.inet(address))
                        .filter(NeighborEntry::isStatic)
                        .flatMap(NeighborEntry::mac)
                        .filter(pinned -> !pinned.equals(mac))
                        .ifPresent(pinned -> findings.add(new Finding(
                                Finding.Check.ADDRESS,
                                "a static neighbor entry sends the traffic for " + address + " on " + device.name()
                                        + " to " + pinned + ", but that neighbor has " + mac,
                                "run: ip neighbor del " + address + " dev " + Names.shellWord(device.name()))));
            }
        }
        return findings;
    }
}
