package org.starmesh.daemon.iface;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.kernel.tunnel.WireGuardDevice;
import org.starmesh.kernel.tunnel.WireGuardPeer;

/** Which peer of a WireGuard interface gets the packets for each prefix. The longest entry decides. */
public final class AllowedIps {
    private final Map<Prefix, WireGuardPeer> holders = new HashMap<>();
    private final NavigableSet<Prefix> sorted = new TreeSet<>();
    private final NavigableSet<Integer> lengths = new TreeSet<>();

    public AllowedIps(WireGuardDevice device) {
        for (WireGuardPeer peer : device.peers()) {
            for (Prefix prefix : of(peer)) {
                holders.put(prefix, peer);
                sorted.add(prefix);
                lengths.add(prefix.length());
            }
        }
    }

    public static List<Prefix> of(WireGuardPeer peer) {
        return peer.allowedIps().stream()
                .map(each -> new Prefix(Addresses.of(each.address()).masked(each.prefixLength()), each.prefixLength()))
                .toList();
    }

    /** Whether the operator means IPv6 to pass. One peer is enough, so that adding another takes nothing away. */
    static boolean admitIpv6(WireGuardDevice device) {
        return device.peers().stream()
                .flatMap(peer -> of(peer).stream())
                .anyMatch(prefix -> !prefix.address().isIpv4());
    }

    /** The peer with the longest entry that holds the whole prefix. */
    public Optional<WireGuardPeer> holderOf(Prefix prefix) {
        for (int length : lengths.headSet(prefix.length(), true).descendingSet()) {
            WireGuardPeer holder = holders.get(new Prefix(prefix.address().masked(length), length));
            if (holder != null) {
                return Optional.of(holder);
            }
        }
        return Optional.empty();
    }

    /** Whether the peer holds the prefix, in one entry or in pieces. Other peers may hold longer entries within those. */
    public boolean permits(Prefix prefix, WireGuardPeer peer) {
        if (holderOf(prefix)
                .filter(holder -> holder.publicKey().equals(peer.publicKey()))
                .isPresent()) {
            return true;
        }
        return hasEntryInside(prefix) && Addresses.halves(prefix).stream().allMatch(half -> permits(half, peer));
    }

    /** Whether any peer holds any address of the prefix. */
    public boolean holdsPartOf(Prefix prefix) {
        return holderOf(prefix).isPresent() || hasEntryInside(prefix);
    }

    private boolean hasEntryInside(Prefix prefix) {
        Prefix next = sorted.higher(prefix);
        return next != null && prefix.contains(next.address());
    }
}
