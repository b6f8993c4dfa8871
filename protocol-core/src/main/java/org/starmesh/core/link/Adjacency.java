package org.starmesh.core.link;

import java.util.Optional;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;

/**
 * A neighboring router, through the best of the links to it that are up.
 *
 * @param session changes when the neighbor restarts
 * @param ipv6Peer its link-local address, on a link where both ends have one
 * @param roomBytes the most content that one message to it may hold
 * @param costFactor what either end has set for the other by its id; the cost includes it
 */
public record Adjacency(
        RouterId router, int session, Peer peer, Optional<Peer> ipv6Peer, Cost cost, int roomBytes, double costFactor) {
    /** Borrows the IPv6 next hop of another link to the same neighbor, if the best link has no IPv6. */
    Adjacency orIpv6Of(Adjacency other) {
        return ipv6Peer.isEmpty() && other.ipv6Peer.isPresent() && other.session == session
                ? new Adjacency(router, session, peer, other.ipv6Peer, cost, roomBytes, costFactor)
                : this;
    }

    /** Whether routes through the two would be the same. */
    public boolean hasPeersOf(Adjacency other) {
        return peer.equals(other.peer) && ipv6Peer.equals(other.ipv6Peer);
    }

    /** An IPv4 route can have a next hop of either family, but an IPv6 route needs an IPv6 next hop. */
    public Optional<Peer> nextHopFor(Prefix prefix) {
        return prefix.address().isIpv4() ? Optional.of(peer) : ipv6Peer;
    }
}
