package org.starmesh.sim.network;

import java.util.List;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/** The IP configuration of one node. */
public interface Addressing {
    /** The addresses at which the node's neighbors reach it. The first is an IPv4 address, and names the node. */
    List<Address> addresses();

    /** The source address of what the node sends to a neighbor. */
    Address sourceFor(Address neighbor);

    /** Whether a packet to this destination has arrived once it is at the node. */
    boolean isLocal(Address destination);

    /** The prefixes whose packets go to the router when they have no route. Only an on-demand mode has any. */
    List<Prefix> caughtPrefixes();
}
