package org.starmesh.daemon.sensing;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.FindingList;
import org.starmesh.kernel.MacAddress;

/**
 * Finds addresses that two nodes on one link share, from the control frames heard there. Each link is examined alone,
 * since a MAC or link-local address may well be used on several.
 */
final class SharedAddresses {

    private final Set<MacAddress> ownMacs = new HashSet<>();
    private final Set<Address> ownAddresses = new HashSet<>();
    private final long nowMillis;
    private final List<Finding> findings = new ArrayList<>();

    private SharedAddresses(long nowMillis) {
        this.nowMillis = nowMillis;
    }

    static List<Finding> among(Collection<InterfaceSensor> sensors, long nowMillis) {
        SharedAddresses shared = new SharedAddresses(nowMillis);
        for (InterfaceSensor sensor : sensors) {
            sensor.device().mac().ifPresent(shared.ownMacs::add);
            sensor.sources().forEach(source -> shared.ownAddresses.add(Addresses.of(source)));
        }
        sensors.forEach(shared::examine);
        return FindingList.of(shared.findings, finding -> finding);
    }

    private void examine(InterfaceSensor sensor) {
        Map<MacAddress, List<PeerCache.Entry>> byMac = new LinkedHashMap<>();
        for (PeerCache.Entry entry : sensor.peers().all()) {
            MacAddress mac = entry.history.current(nowMillis).orElse(null);
            boolean isThisNode = ownMacs.contains(mac) && ownAddresses.contains(entry.peer.address());
            if (mac != null && !isThisNode) {
                compareWithThisNode(sensor, entry.peer, mac);
                entry.history
                        .rival(nowMillis)
                        .ifPresent(rival -> sharedIp(
                                "two neighbors, " + mac + " and " + rival + ", share the address " + entry.peer));
                List<PeerCache.Entry> others = byMac.computeIfAbsent(mac, first -> new ArrayList<>());
                compareWithOthers(entry, mac, others);
                others.add(entry);
            }
        }
    }

    private void compareWithThisNode(InterfaceSensor sensor, Peer peer, MacAddress mac) {
        if (sensor.device().mac().equals(Optional.of(mac))) {
            sharedMac("the neighbor " + peer + " has this node's MAC address, " + mac);
        } else if (sensor.sources().contains(Addresses.inet(peer.address()))) {
            sharedIp("the neighbor " + mac + " has this node's address, " + peer);
        }
    }

    /** One node may speak from an address of each family. */
    private void compareWithOthers(PeerCache.Entry entry, MacAddress mac, List<PeerCache.Entry> withSameMac) {
        withSameMac.stream()
                .filter(other ->
                        other.peer.address().isIpv4() == entry.peer.address().isIpv4())
                .filter(other -> other.history.overlaps(entry.history))
                .findFirst()
                .ifPresent(other -> sharedMac("the neighbors " + other.peer.address() + " and " + entry.peer
                        + " share the MAC address " + mac));
    }

    private void sharedMac(String text) {
        findings.add(
                new Finding(
                        Finding.Check.SHARED_ADDRESS,
                        text + ", so frames reach the wrong node",
                        "on one of the two, run 'ip link set INTERFACE address MAC'; a cloned card also needs its own /etc/machine-id"));
    }

    private void sharedIp(String text) {
        findings.add(new Finding(
                Finding.Check.SHARED_ADDRESS,
                text + ", so packets reach the wrong node",
                "give one of the two another address; this is reported for a minute more"));
    }
}
