package org.starmesh.core;

import java.nio.ByteBuffer;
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
     * A control datagram from the link itself. The router reads the buffer during the call only.
     *
     * @param arrivedMicros when it reached the interface, by any one clock. Without it the sender cannot measure the
     *     link's speed.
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

    /** Follows a sample of data, sent or received, that was a large packet. Many of them mean a bulk transfer. */
    record LargePacket(String interfaceName) implements Event {
        public static final int MIN_BYTES = 1000;
    }

    /**
     * An IP packet for a mesh prefix, for which the kernel has no route of the router's. The buffer is the router's to
     * read and change until the actions of the next poll have been carried out.
     */
    record Unrouted(ByteBuffer packet) implements Event {}

    /** A datagram from the link itself, on the data port. The buffer is lent as that of {@link Unrouted} is. */
    record Encapsulated(Peer from, ByteBuffer datagram) implements Event {}

    /**
     * A packet has left by this route, which was named in an {@link Action.WatchRoute}.
     *
     * @param source the packet's; null if the host cannot watch the route, and so takes it for used
     */
    record RouteUsed(Prefix prefix, @Nullable Address source) implements Event {}

    /** The peer's kernel answered an {@link Action.Probe}. */
    record ProbeAnswered(Peer from) implements Event {}

    /** Hosts read a station about as often as they sample data to it, when it is heard, and now and then otherwise. */
    record StationRead(Peer peer, StationCounters counters) implements Event {}

    /** The same from a radio in a box of its own, such as an outdoor bridge. */
    record StationReported(Peer peer, StationCounters counters) implements Event {}

    /** The MAC dropped the station or reported a run of lost frames. */
    record StationAlarm(Peer peer) implements Event {}

    /** The kernel's own address resolution for the peer failed. */
    record ResolutionFailed(Peer peer) implements Event {}

    /** Changes every setting but the id, the epoch and the inherited next hops, and disturbs no link. */
    record Reconfigure(Settings settings) implements Event {}

    /** Ends the router for a restart: it says nothing and removes no route. The next poll may still save the epoch. */
    record Suspend() implements Event {}

    /** The next poll says goodbye and removes every route. The router does nothing after that. */
    record Stop() implements Event {}
}
