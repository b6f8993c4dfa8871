package org.starmesh.core;

import java.util.Optional;
import java.util.OptionalLong;

/**
 * An interface on which the router speaks: over IPv4 where both ends of a link have it, and otherwise over IPv6.
 *
 * @param kernelProbes whether a working link always answers an {@link Action.Probe}, as with ARP. If not, the
 *     neighbor's daemon is asked as well, and for longer.
 * @param ipv4 the source of our IPv4 datagrams here
 * @param linkLocal our IPv6 link-local address here
 * @param portBitsPerSecond an Ethernet port's own speed, which no link behind it exceeds
 */
public record MeshInterface(
        String name,
        LinkType type,
        int mtu,
        boolean kernelProbes,
        Optional<Address> ipv4,
        Optional<Address> linkLocal,
        LinkTuning tuning,
        OptionalLong portBitsPerSecond) {
    public MeshInterface {
        if (ipv4.isEmpty() && linkLocal.isEmpty()) {
            throw new IllegalArgumentException(name + " needs an IPv4 or a link-local address");
        }
    }

    /** For a port of unknown speed. */
    public MeshInterface(
            String name,
            LinkType type,
            int mtu,
            boolean kernelProbes,
            Optional<Address> ipv4,
            Optional<Address> linkLocal,
            LinkTuning tuning) {
        this(name, type, mtu, kernelProbes, ipv4, linkLocal, tuning, OptionalLong.empty());
    }

    /** Our address in the same family as the peer's. */
    public Optional<Address> addressFacing(Address peer) {
        return peer.isIpv4() ? ipv4 : linkLocal;
    }
}
