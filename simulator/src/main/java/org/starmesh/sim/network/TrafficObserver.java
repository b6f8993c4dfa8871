package org.starmesh.sim.network;

import java.nio.ByteBuffer;
import org.starmesh.core.Action;

/** Is told of all that the routers send, just before it goes to the medium, and whether or not it arrives. */
public interface TrafficObserver {
    /** A control datagram, broadcast or unicast. The observer must not move the buffer's position. */
    void datagramSent(SimulatedNode from, ByteBuffer payload);

    /** A liveness probe, or a kernel's answer to one. */
    void probeSent();

    /** A datagram for a neighbor's data port. */
    void encapsulatedSent(SimulatedNode from, Action.Encapsulate datagram);
}
