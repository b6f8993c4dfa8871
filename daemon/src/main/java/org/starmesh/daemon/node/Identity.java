package org.starmesh.daemon.node;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.netstate.AddressChoice.IdSource;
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
     * The configured id, or else the best address, hashed if it is IPv6, or a hash of the first link-local address.
     * Empty while there is none of these.
     *
     * @param preferred the id of an earlier run. It wins if one of the present addresses gives it, or if it must have
     *     come from a link-local address. It loses only if neighbors must get to know the node anew in any case.
     */
    static Optional<Identity> choose(
            Config config, List<Candidate> candidates, List<IdSource> sources, Optional<RouterId> preferred) {
        if (config.routerId().isPresent()) {
            return Optional.of(new Identity(config.routerId().get(), Optional.empty(), 0));
        }
        List<Identity> all = new ArrayList<>();
        for (IdSource each : sources) {
            if (!isGivenUp(each, sources.get(0), candidates)) {
                all.add(new Identity(idOf(each.address(), 0), Optional.of(each.address()), each.interfaceIndex()));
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
                all.add(new Identity(idOf(source.get(), salt), Optional.empty(), 0));
            }
        }
        // The hash of a link-local address includes the announcements, which a reload may have changed, so such an id
        // is kept without a match. That is safe only if the node has no global IPv6 address: an id that came from one
        // may have moved to another node with it.
        if (!all.isEmpty() && sources.stream().allMatch(each -> each.address().isIpv4())) {
            preferred
                    .filter(id -> (id.bits() & DERIVED_RANGE) == DERIVED_RANGE)
                    .ifPresent(id -> all.add(new Identity(id, Optional.empty(), 0)));
        }
        return all.stream()
                .filter(each -> preferred.equals(Optional.of(each.id)))
                .findFirst()
                .or(() -> all.stream().findFirst());
    }

    /** Whether the IPv4 address has a better rival, and no interface speaks from it any more. */
    private static boolean isGivenUp(IdSource source, IdSource best, List<Candidate> candidates) {
        return source.address().isIpv4()
                && best.standing().compareTo(source.standing()) < 0
                && candidates.stream().noneMatch(each -> each.ipv4().equals(Optional.of(source.address())));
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
     * Why the id should be replaced, if it should. A new id takes down every link, so it is replaced only if an address
     * of a better standing has just appeared, the interface was renumbered, or there are no neighbors to lose.
     */
    Optional<String> whyOutdated(List<Candidate> candidates, List<IdSource> sources, boolean hasNeighbors) {
        if (address.isEmpty() || sources.isEmpty()) {
            return Optional.empty();
        }
        for (IdSource own : sources) {
            if (own.address().equals(address.get())) {
                return sources.stream()
                        .filter(each -> each.isNew() && each.standing().compareTo(own.standing()) < 0)
                        .findFirst()
                        .map(better -> better.address() + " is a better source than " + own.address());
            }
        }
        boolean renumbered = candidates.stream()
                .flatMap(candidate -> candidate.device().stream())
                .anyMatch(device -> device.index() == interfaceIndex && device.isRunning());
        return renumbered || !hasNeighbors
                ? Optional.of("the address " + address.get() + " is gone")
                : Optional.empty();
    }
}
