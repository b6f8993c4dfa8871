package org.starmesh.core.stara;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.starmesh.core.Address;
import org.starmesh.core.Cost;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.core.link.Adjacency;

/**
 * A router of the paper's receiving neighborhood: one that this router can send to.
 *
 * @param length in hops rather than cost, so that congestion does not reorder the routers; only a very poor link counts
 *     as more than one
 */
record OutLink(RouterId router, int session, Peer peer, Optional<Peer> ipv6Peer, int length, boolean oneWay) {
    private static final int COST_PER_EXTRA_HOP = 4 * Cost.RADIO_HOP.value();

    static OutLink of(Adjacency neighbor) {
        return new OutLink(
                neighbor.router(),
                neighbor.session(),
                neighbor.peer(),
                neighbor.ipv6Peer(),
                times(
                        1 + (int) (neighbor.cost().value() / neighbor.costFactor()) / COST_PER_EXTRA_HOP,
                        neighbor.costFactor()),
                false);
    }

    /** A one-way link's quality is unknown, so it counts as two hops and gives way to a two-way link. */
    static OutLink oneWay(RouterId router, int session, Peer peer, Optional<Address> linkLocal, double costFactor) {
        return new OutLink(
                router,
                session,
                peer,
                linkLocal.map(address -> new Peer(peer.interfaceName(), address)),
                times(2, costFactor),
                true);
    }

    private static int times(int length, double costFactor) {
        return (int) Math.ceil(length * costFactor);
    }

    /** The length as a cost, for status reports. */
    Cost cost() {
        return new Cost(length * Cost.RADIO_HOP.value());
    }

    /** Every address by which routes may name the far end. */
    List<Peer> peers() {
        return Stream.concat(Stream.of(peer), ipv6Peer.stream()).distinct().toList();
    }

    Optional<Peer> nextHopFor(Prefix prefix) {
        return prefix.address().isIpv4() ? Optional.of(peer) : ipv6Peer;
    }
}
