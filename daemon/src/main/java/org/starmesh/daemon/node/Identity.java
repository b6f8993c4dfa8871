package org.starmesh.daemon.node;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;

/**
 * A router id, and the address that it came from.
 *
 * @param address empty if the id is configured or comes from a link-local address
 * @param interfaceIndex the interface that had the address
 */
record Identity(RouterId id, Optional<Address> address, int interfaceIndex) {
    /** 240.0.0.0/4, where no host has its address. */
    private static final int DERIVED_RANGE = 0xf000_0000;

    /**
     * The configured id, or else the first IPv4 address, a hash of the first IPv6 address, or a hash of the first
     * link-local address. Empty while there is none of these.
     *
     * @param preferred the id of an earlier run. It wins if one of the present addresses gives it, or if it must have
     *     come from a link-local address.
     */
    static Optional<Identity> choose(Config config, List<Candidate> candidates, Optional<RouterId> preferred) {
        if (config.routerId().isPresent()) {
            return Optional.of(new Identity(config.routerId().get(), Optional.empty(), 0));
        }
        List<Identity> ipv4 = new ArrayList<>();
        List<Identity> others = new ArrayList<>();
        for (Candidate candidate : candidates) {
            for (Address address : candidate.addresses()) {
                int index = candidate.device().orElseThrow().index();
                (address.isIpv4() ? ipv4 : others).add(new Identity(idOf(address, 0), Optional.of(address), index));
            }
        }
        for (Candidate candidate : candidates) {
            Optional<Address> source = candidate.addresses().isEmpty() ? candidate.source() : candidate.linkLocal();
            if (candidate.state() == InterfaceStatus.State.UP && source.isPresent()) {
                // Link-local addresses that were set by hand, such as fe80::1, repeat from node to node, so more goes
                // into the hash.
                long mac = candidate
                        .device()
                        .flatMap(NetDevice::mac)
                        .map(MacAddress::bits)
                        .orElse(0L);
                long salt = mac + config.announce().toString().hashCode();
                others.add(new Identity(idOf(source.get(), salt), Optional.empty(), 0));
            }
        }
        List<Identity> all = new ArrayList<>(ipv4);
        all.addAll(others);
        // The hash of a link-local address includes the announcements, which a reload may have changed, so such an id
        // is kept without a match. That is safe only if the node has no global IPv6 address: an id that came from one
        // may have moved to another node with it.
        if (!all.isEmpty() && others.stream().allMatch(each -> each.address.isEmpty())) {
            preferred
                    .filter(id -> (id.bits() & DERIVED_RANGE) == DERIVED_RANGE)
                    .ifPresent(id -> all.add(new Identity(id, Optional.empty(), 0)));
        }
        return all.stream()
                .filter(each -> preferred.equals(Optional.of(each.id)))
                .findFirst()
                .or(() -> all.stream().findFirst());
    }

    private static RouterId idOf(Address address, long salt) {
        if (address.isIpv4()) {
            return new RouterId(ByteBuffer.wrap(address.bytes()).getInt());
        }
        // FNV-1a, folded. A node's id depends on it, so it must never change.
        long hash = 0xcbf29ce484222325L ^ salt;
        for (byte each : address.bytes()) {
            hash = (hash ^ (each & 0xff)) * 0x100000001b3L;
        }
        return new RouterId(DERIVED_RANGE | (int) (hash ^ hash >>> 32));
    }

    /**
     * Whether the id should be replaced because its address is gone. A new id takes down every link, so it is replaced
     * only if the interface was renumbered, or there are no neighbors to lose.
     */
    boolean isOutdated(List<Candidate> candidates, boolean hasNeighbors) {
        if (address.isEmpty()) {
            return false;
        }
        boolean renumbered = false;
        for (Candidate candidate : candidates) {
            if (candidate.addresses().contains(address.get())) {
                return false;
            }
            renumbered |= candidate
                    .device()
                    .filter(device -> device.index() == interfaceIndex && device.isRunning())
                    .isPresent();
        }
        boolean hasAnother =
                candidates.stream().anyMatch(each -> !each.addresses().isEmpty());
        return hasAnother && (renumbered || !hasNeighbors);
    }
}
