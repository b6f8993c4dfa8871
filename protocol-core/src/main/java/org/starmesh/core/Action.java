package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** Something that a router asks its host to do. */
public sealed interface Action {
    /**
     * A control datagram for all neighbors on the interface. The source is the interface's IPv4 address for an IPv4
     * broadcast, or its link-local address for an IPv6 multicast.
     */
    record Broadcast(String interfaceName, Address source, ByteBuffer payload) implements Action {}

    /**
     * A control datagram for one peer. It must go straight over the link, whatever the routing table says of the peer's
     * address.
     */
    record Unicast(Peer to, ByteBuffer payload) implements Action {}

    /**
     * A packet train: unicasts that must leave back to back, in the traffic class of ordinary data. The peer measures
     * the link's speed from their spacing on arrival.
     */
    record Train(Peer to, List<ByteBuffer> payloads) implements Action {}

    /**
     * One unicast request that the peer's kernel answers: ARP, a neighbor solicitation or, on a tunnel, an ICMP echo.
     * The host reports the answer as {@link Event.ProbeAnswered}.
     */
    record Probe(Peer to) implements Action {}

    /** Adds a route to those that the router wants in the kernel, or replaces the route with the same prefix. */
    record SetRoute(Route route, RouteReason reason) implements Action {}

    record RemoveRoute(Prefix prefix, RouteReason reason) implements Action {}

    /**
     * Asks for one {@link Event.RouteUsed} when the next packet takes this route. Sampling is not enough: the packet
     * must be noticed however much other traffic there is.
     */
    record WatchRoute(Prefix prefix) implements Action {}

    /**
     * Send this {@link Event.Unrouted} packet on through the next hop. Its route has been set, by this poll or an
     * earlier one.
     */
    record Release(ByteBuffer packet, Peer nextHop) implements Action {}

    /** No route was found for this {@link Event.Unrouted} packet. The host should send its source an ICMP error. */
    record Reject(ByteBuffer packet) implements Action {}

    /**
     * Send the header and then the packet, as one datagram, straight to the peer's data port. IP may fragment the
     * datagram. The packet is empty in a mode's own delay probe.
     */
    record Encapsulate(Peer to, ByteBuffer header, ByteBuffer packet) implements Action {

        /**
         * The room that a header needs in front of a full-size packet. A longer header goes only with a smaller packet.
         */
        public static final int HEADER_BYTES = 112;
    }

    /**
     * An encapsulated packet has reached its destination, in a prefix that this node announces. Hand it to the kernel.
     */
    record Deliver(ByteBuffer packet) implements Action {}

    /**
     * Adds a static ARP or neighbor-discovery entry, to be kept until {@link RemoveNeighborEntry}. The link to the peer
     * works only outwards, so the kernel cannot resolve the peer's address by itself.
     */
    record SetNeighborEntry(Peer peer, long mac) implements Action {}

    record RemoveNeighborEntry(Peer peer) implements Action {}

    /**
     * Store this number, and pass it to {@link Settings#withEpoch} at the next start. The router also works without it.
     */
    record SaveEpoch(long epoch) implements Action {}

    /**
     * Comes once, when the router has set the routes that it wants after its start. The host can now remove any other
     * route that an earlier run left in the kernel.
     */
    record Resumed() implements Action {}

    /** A link to the router has been shown to work both ways. There may be several links to one router. */
    record NeighborUp(RouterId router, Peer peer) implements Action {}

    /** A link that was up is no longer used. */
    record NeighborDown(RouterId router, Peer peer, DownReason reason) implements Action {}

    /**
     * A link that is up may have failed, and the router is finding out. Routes still use the link. The suspicion ends
     * in a {@link SuspicionCleared} or a {@link NeighborDown}, and until then each reason is reported once. Only a host
     * that has asked by {@link Settings#withDiagnostics} gets this action.
     */
    record LinkSuspected(RouterId router, Peer peer, SuspicionReason reason) implements Action {}

    /** A link that was named in a {@link LinkSuspected} has proved to work. */
    record SuspicionCleared(RouterId router, Peer peer) implements Action {}

    /**
     * Another router announces this prefix, and it gets no route because {@link Settings#filter} refuses it. This may be
     * repeated each time that routes are worked out. Only a host that has asked by {@link Settings#withDiagnostics} gets
     * this action.
     */
    record PrefixFiltered(Prefix prefix) implements Action {}

    /**
     * The other routers that announce one of this node's prefixes have changed. The list is sorted, and is empty once
     * there are none or this node has withdrawn the prefix. Only a host that has asked by {@link
     * Settings#withDiagnostics} gets this action.
     */
    record PrefixShared(Prefix prefix, List<RouterId> others) implements Action {}

    /** The result of an {@link Event.StartSurvey}. */
    record Surveyed(Survey survey) implements Action {}

    /** The result of an {@link Event.StartTrace}. */
    record Traced(Trace trace) implements Action {}

    /**
     * A survey wants to know this node's problems, as an {@link Event.Examined} within a few seconds. Only a host that
     * has asked by {@link Settings#withDiagnostics} gets this action.
     */
    record Examine(Survey.Scope scope) implements Action {}

    /**
     * A trace wants to know what the kernel does with such a packet, as an {@link Event.LookedUp}. Only a host that has
     * asked by {@link Settings#withDiagnostics} gets this action; for others the router's own routes answer.
     *
     * @param arrivesBy the interface that the packet comes in by; empty if the packet is this node's own
     */
    record LookUp(Address destination, Optional<Address> source, Optional<String> arrivesBy) implements Action {}

    /**
     * A datagram for the control port of a distant node, to be sent by the kernel's routes like any packet. It takes
     * questions past routers that would not relay them. Only a host that has asked by {@link Settings#withDiagnostics}
     * gets this action.
     */
    record SendRouted(Address to, ByteBuffer payload) implements Action {}

    /** A line for the operator's log, already rate-limited. */
    record Warning(String text) implements Action {}
}
