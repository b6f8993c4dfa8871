package org.starmesh.core;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * An interface on which the router runs. It reaches a neighbor over IPv4 if both ends of the link have IPv4, and
 * otherwise over IPv6.
 *
 * @param kernelProbes whether the peer's kernel always answers an {@link Action.Probe} on a working link, as it does
 *     with ARP. If not, the neighbor's daemon is asked as well, and is given longer to answer.
 * @param ipv4 the source of our IPv4 datagrams here
 * @param linkLocal our IPv6 link-local address here
 * @param portBitsPerSecond the Ethernet device's own speed, which no link through it can exceed
 * @param peers the neighbors to call by unicast, on a link that does not carry broadcasts to them
 */
public record MeshInterface(
        String name,
        LinkType type,
        int mtu,
        boolean kernelProbes,
        Optional<Address> ipv4,
        Optional<Address> linkLocal,
        LinkTuning tuning,
        OptionalLong portBitsPerSecond,
        List<Address> peers) {
    public MeshInterface {
        peers = List.copyOf(peers);
        if (ipv4.isEmpty() && linkLocal.isEmpty()) {
            throw new IllegalArgumentException(name + " needs an IPv4 or a link-local address");
        }
    }

    /** For an interface that calls no peers. */
    public MeshInterface(
            String name,
            LinkType type,
            int mtu,
            boolean kernelProbes,
            Optional<Address> ipv4,
            Optional<Address> linkLocal,
            LinkTuning tuning,
            OptionalLong portBitsPerSecond) {
        this(name, type, mtu, kernelProbes, ipv4, linkLocal, tuning, portBitsPerSecond, List.of());
    }

    /** For a device of unknown speed. */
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
