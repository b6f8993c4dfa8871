package org.starmesh.core;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Something that happened to a router. Events about an unknown interface or peer are ignored. */
public sealed interface Event {
    /** Hosts report data at most once in this time for each peer and direction, however much flows. */
    long DATA_SAMPLE_MILLIS = 50;

    /** The interface can send and receive. Sent again when one of its properties changes. */
    record InterfaceUp(MeshInterface meshInterface) implements Event {}

    record InterfaceDown(String interfaceName) implements Event {}

    /** The interface's MAC address, in the low 48 bits. Sent after {@link InterfaceUp} if it has one. */
    record LinkAddress(String interfaceName, long mac) implements Event {}

    /** The full set of prefixes that this node delivers, its own addresses included. */
    record Announce(Set<Prefix> prefixes) implements Event {}

    /**
     * Changes some of the prefixes that this node delivers, and leaves the others. A mode that routes on demand ignores
     * costs, and announces nothing that is source-specific.
     *
     * @param announced new prefixes, and those whose cost changes. Routers add the cost, from 0 to {@link
     *     Cost#LINK_LIMIT}, to their distance from this node. So does this router, which gets a route to the prefix
     *     while another announcer is cheaper.
     */
    record AnnounceChange(Map<Prefix, Cost> announced, Set<Prefix> withdrawn) implements Event {}

    /**
     * A control datagram that has crossed no router. The buffer is read during the call only.
     *
     * @param arrivedMicros when the datagram reached the interface, by any clock that is used for all datagrams.
     *     Without this time the sender cannot measure the link's speed.
     */
    record Datagram(Peer from, ByteBuffer payload, OptionalLong arrivedMicros) implements Event {
        public Datagram(Peer from, ByteBuffer payload) {
            this(from, payload, OptionalLong.empty());
        }
    }

    /** A sample of the unicast data sent to a peer. Control datagrams and probes are not data. */
    record DataSent(Peer to) implements Event {}

    /** A sample of the unicast data received from a peer. */
    record DataReceived(Peer from, Address destination) implements Event {}

    /**
     * Follows a {@link DataSent} or {@link DataReceived} whose packet had at least {@link #MIN_BYTES}. Frequent large
     * packets mean a bulk transfer.
     */
    record LargePacket(String interfaceName) implements Event {
        public static final int MIN_BYTES = 1000;
    }

    /**
     * An IP packet for a mesh prefix that matched none of the router's routes in the kernel. The router may read and
     * change the buffer until the actions of the next poll have been carried out.
     */
    record Unrouted(ByteBuffer packet) implements Event {}

    /**
     * A datagram on the data port that has crossed no router. The router may use the buffer as it does for
     * {@link Unrouted}.
     */
    record Encapsulated(Peer from, ByteBuffer datagram) implements Event {}

    /**
     * A packet has left by this route, which was named in an {@link Action.WatchRoute}.
     *
     * @param source the packet's source address; null if the host cannot watch the route, and so assumes that it is in
     *     use
     */
    record RouteUsed(Prefix prefix, @Nullable Address source) implements Event {}

    /** The peer's kernel answered an {@link Action.Probe}. */
    record ProbeAnswered(Peer from) implements Event {}

    /**
     * The MAC's counters for the peer. Hosts read them about as often as they sample data to the peer, when the peer is
     * heard, and occasionally otherwise.
     */
    record StationRead(Peer peer, StationCounters counters) implements Event {}

    /** Counters for the peer from an external radio, such as an outdoor bridge. */
    record StationReported(Peer peer, StationCounters counters) implements Event {}

    /** The MAC dropped the station or reported a run of lost frames. */
    record StationAlarm(Peer peer) implements Event {}

    /** The kernel's own address resolution for the peer failed. */
    record ResolutionFailed(Peer peer) implements Event {}

    /**
     * Asks every router for its links and health. An {@link Action.Surveyed} follows, but not at once: the mesh allows
     * itself one survey at a time, whoever asks. Requests that wait together share one survey, of their widest scope.
     */
    record StartSurvey(Survey.Scope scope) implements Event {}

    /** Follows the path to the address and back. An {@link Action.Traced} follows. Traces are rationed too. */
    record StartTrace(Address destination) implements Event {}

    /** The answer to an {@link Action.Examine}. */
    record Examined(Survey.Scope scope, List<Survey.Problem> problems) implements Event {}

    /**
     * The answer to an {@link Action.LookUp}.
     *
     * @param nextHop where the packet is sent; empty if it is delivered here, or dropped
     */
    record LookedUp(Action.LookUp query, boolean isLocal, Optional<Peer> nextHop) implements Event {}

    /** A datagram on the control port that has crossed routers. The buffer is read during the call only. */
    record Routed(ByteBuffer payload) implements Event {
        /** The type of the TLV that follows the 10-byte header in such a datagram, and in no other. */
        public static final int FIRST_TLV = 22;

        /** Whether the datagram may have crossed routers. Every other must come from a neighbor. */
        public static boolean isOne(ByteBuffer datagram) {
            return datagram.remaining() > 10 && datagram.get(datagram.position() + 10) == FIRST_TLV;
        }
    }

    /** Applies every setting except the id, the epoch and the inherited next hops. No link is disturbed. */
    record Reconfigure(Settings settings) implements Event {}

    /**
     * Ends the router for a restart: it sends no goodbye and removes no route. The next poll may still save the epoch.
     */
    record Suspend() implements Event {}

    /** The next poll says goodbye and removes every route. The router does nothing after that. */
    record Stop() implements Event {}
}
