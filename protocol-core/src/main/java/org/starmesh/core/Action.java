package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.List;

/** Something that a router asks its host to do. */
public sealed interface Action {
    /** The source is one of the interface's two addresses, and so chooses IPv4 broadcast or IPv6 multicast. */
    record Broadcast(String interfaceName, Address source, ByteBuffer payload) implements Action {}

    /** Must go straight to the peer, whatever the routing table says of its address. */
    record Unicast(Peer to, ByteBuffer payload) implements Action {}

    /** Unicasts that must leave back to back, and in the traffic class of ordinary data. Their spacing gives the speed. */
    record Train(Peer to, List<ByteBuffer> payloads) implements Action {}

    /** One unicast question that the peer's kernel answers: ARP, neighbor discovery or, on a tunnel, an echo. */
    record Probe(Peer to) implements Action {}

    /** Adds to the wanted table, or replaces the route with the same prefix. */
    record SetRoute(Route route, RouteReason reason) implements Action {}

    record RemoveRoute(Prefix prefix, RouteReason reason) implements Action {}

    /** Asks for one {@link Event.RouteUsed} at the route's next packet, however rare they are among others. */
    record WatchRoute(Prefix prefix) implements Action {}

    /** An {@link Event.Unrouted} packet now has its route, set by this poll or an earlier one, through this peer. */
    record Release(ByteBuffer packet, Peer nextHop) implements Action {}

    /** No route was found for the packet. Its sender is owed an ICMP error. */
    record Reject(ByteBuffer packet) implements Action {}

    /** One datagram, the header and then the packet, straight to the peer's data port. IP may fragment it. A delay probe has no packet. */
    record Encapsulate(Peer to, ByteBuffer header, ByteBuffer packet) implements Action {

        /** The most that a header takes, unless its packet is small enough to make up for the rest. */
        public static final int HEADER_BYTES = 112;
    }

    /** An encapsulated packet has arrived. Its destination lies in a prefix that this node announces. */
    record Deliver(ByteBuffer packet) implements Action {}

    /** The link to the peer works one way, so the kernel cannot resolve it and needs this entry until it is removed. */
    record SetNeighborEntry(Peer peer, long mac) implements Action {}

    record RemoveNeighborEntry(Peer peer) implements Action {}

    /** Keep this for {@link Settings#withEpoch} at the next start. Failing to is harmless. */
    record SaveEpoch(long epoch) implements Action {}

    /** Comes once, when the router has stated its routes. Those of an earlier run that it has not set can now go. */
    record Resumed() implements Action {}

    record NeighborUp(RouterId router, Peer peer) implements Action {}

    record NeighborDown(RouterId router, Peer peer, DownReason reason) implements Action {}

    /**
     * A link that is up may have failed, and the router is finding out. Routes still use the link. The suspicion ends
     * in a {@link SuspicionCleared} or a {@link NeighborDown}, and until then each reason is reported once. Only a host
     * that has asked by {@link Settings#withSuspicionReports} gets this action.
     */
    record LinkSuspected(RouterId router, Peer peer, SuspicionReason reason) implements Action {}

    /** A link that was named in a {@link LinkSuspected} has proved to work. */
    record SuspicionCleared(RouterId router, Peer peer) implements Action {}

    /** A line for the operator's log, already rate-limited. */
    record Warning(String text) implements Action {}
}
