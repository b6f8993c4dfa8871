package org.starmesh.daemon.sensing;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.kernel.packet.Arp;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.packet.NeighborDiscovery;
import org.starmesh.kernel.socket.EchoSocket;
import org.starmesh.kernel.socket.PacketTap;

/** The programs that decide, in the kernel, which frames reach us. */
final class TapFilters {
    static final int IPV4 = 0x0800;
    static final int IPV6 = 0x86dd;
    static final int DESTINATION_MAC = 0;
    static final int SOURCE_MAC = 6;

    private static final String NEXT = Bpf.NEXT;
    private static final int SNAP_BYTES = 64;
    private static final int ANSWER_SNAP_BYTES = 80;
    private static final int GROUP_BIT = 1;
    private static final int VLAN_ID_MASK = 0xfff;
    private static final int UDP_DESTINATION_PORT = 2;
    private static final int ROUTER_SOLICITATION = 133;
    private static final int REDIRECT = 137;

    private TapFilters() {}

    static Bpf nothing() {
        return new Bpf().drop();
    }

    /**
     * Control datagrams from the link itself, ARP replies and neighbor advertisements to us, and the requests and
     * solicitations that leave for a group. Only for Ethernet.
     */
    static Bpf controlAndResolution(int controlPort) {
        int ip = Framing.ETHERNET_HEADER_BYTES;
        Bpf filter = outsideVlans();
        filter.load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PacketTap.OUTGOING, "sent", NEXT)
                .ifEqual(PacketTap.BROADCAST, "ip", NEXT)
                .ifEqual(PacketTap.MULTICAST, "ip", NEXT)
                .ifEqual(PacketTap.TO_US, NEXT, "no");
        filter.load(Bpf.Field.ETHER_TYPE).ifEqual(Arp.ETHER_TYPE, NEXT, "ip");
        filter.loadShort(Arp.OPERATION_OFFSET).ifEqual(Arp.REPLY, "yes", "no");
        filter.label("ip")
                .load(Bpf.Field.ETHER_TYPE)
                .ifEqual(IPV6, "ipv6", NEXT)
                .ifEqual(IPV4, NEXT, "no");
        filter.loadByte(ip + IpHeader.IPV4_TTL).ifEqual(Framing.ON_LINK_TTL, NEXT, "no");
        ifIpv4Control(filter, ip, controlPort, "yes", "no");
        filter.label("ipv6").loadByte(ip + IpHeader.IPV6_HOP_LIMIT).ifEqual(Framing.ON_LINK_TTL, NEXT, "no");
        filter.loadByte(ip + IpHeader.IPV6_NEXT_HEADER)
                .ifEqual(IpHeader.ICMPV6, "icmp", NEXT)
                .ifEqual(IpHeader.UDP, NEXT, "no");
        filter.loadShort(ip + IpHeader.IPV6_BYTES + UDP_DESTINATION_PORT).ifEqual(controlPort, "yes", "no");
        filter.label("icmp").loadByte(ip + IpHeader.IPV6_BYTES).ifEqual(NeighborDiscovery.ADVERTISEMENT, "yes", "no");
        filter.label("sent").loadByte(DESTINATION_MAC).ifAnyBit(GROUP_BIT, NEXT, "no");
        filter.load(Bpf.Field.ETHER_TYPE).ifEqual(IPV6, "sent6", NEXT).ifEqual(Arp.ETHER_TYPE, NEXT, "no");
        filter.loadShort(Arp.OPERATION_OFFSET).ifEqual(Arp.REQUEST, "yes", "no");
        filter.label("sent6").loadByte(ip + IpHeader.IPV6_NEXT_HEADER).ifEqual(IpHeader.ICMPV6, NEXT, "no");
        // Duplicate address detection solicits from the unspecified address. No packet waits for its answer, so it is
        // ignored.
        filter.loadInt(ip + IpHeader.IPV6_SOURCE).ifEqual(0, "no", NEXT);
        filter.loadByte(ip + IpHeader.IPV6_BYTES).ifEqual(NeighborDiscovery.SOLICITATION, "yes", "no");
        return filter.label("yes").accept(ANSWER_SNAP_BYTES).label("no").drop();
    }

    /**
     * Unicast data on an Ethernet. The lists hold {@link Bpf#hash hashes} of the far end's address.
     *
     * @param peers null to admit everyone
     */
    static Bpf ethernetData(
            int controlPort, @Nullable List<Integer> peers, List<Integer> mutedSent, List<Integer> mutedReceived) {
        Bpf filter = unicastData(Framing.ETHERNET_HEADER_BYTES, controlPort);
        filter.load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PacketTap.OUTGOING, "sent", NEXT)
                .jump("received");
        filter.label("sent")
                .loadMacHash(DESTINATION_MAC)
                .ifAnyOf(mutedSent, "muted")
                .jump("audible");
        filter.label("received").loadMacHash(SOURCE_MAC).ifAnyOf(mutedReceived, "muted");
        filter.label("audible");
        if (peers != null) {
            filter.ifAnyOf(peers, "yes").drop();
        }
        return filter.label("yes").accept(SNAP_BYTES).label("muted").drop();
    }

    /** Unicast data on a link whose frames do not say whom they are for. */
    static Bpf anonymousData(int controlPort, boolean sent, boolean received) {
        Bpf filter = withoutEchoProbes(unicastData(0, controlPort));
        filter.load(Bpf.Field.PACKET_TYPE).ifEqual(PacketTap.OUTGOING, NEXT, "received");
        return filter.accept(sent ? SNAP_BYTES : 0).label("received").accept(received ? SNAP_BYTES : 0);
    }

    /** Unicast data on a tunnel, except what leaves for or comes from these addresses. */
    static Bpf tunnelData(int controlPort, Set<Address> mutedDestinations, Set<Address> mutedSources) {
        Bpf filter = withoutEchoProbes(unicastData(0, controlPort));
        filter.load(Bpf.Field.PACKET_TYPE).ifEqual(PacketTap.OUTGOING, NEXT, "received");
        acceptAllBut(filter, mutedDestinations, IpHeader.IPV4_DESTINATION, IpHeader.IPV6_DESTINATION);
        acceptAllBut(filter.label("received"), mutedSources, IpHeader.IPV4_SOURCE, IpHeader.IPV6_SOURCE);
        return filter.label("muted").drop();
    }

    private static void acceptAllBut(Bpf filter, Set<Address> muted, int ipv4Offset, int ipv6Offset) {
        List<Integer> hashes = muted.stream()
                .map(each -> Bpf.hash(each.bytes(), each.bitLength()))
                .toList();
        String ipv6 = "ipv6 at " + ipv6Offset;
        String hashed = "hashed at " + ipv6Offset;
        filter.load(Bpf.Field.ETHER_TYPE).ifEqual(IPV6, ipv6, NEXT);
        filter.loadPrefixHash(ipv4Offset, 32).jump(hashed);
        filter.label(ipv6).loadPrefixHash(ipv6Offset, 128);
        filter.label(hashed).ifAnyOf(hashes, "muted").accept(SNAP_BYTES);
    }

    private static Bpf withoutEchoProbes(Bpf filter) {
        filter.load(Bpf.Field.ETHER_TYPE).ifEqual(IPV6, "echo6", NEXT);
        filter.loadByte(IpHeader.IPV4_PROTOCOL).ifEqual(EchoSocket.ICMP, NEXT, "other");
        filter.loadShort(IpHeader.IPV4_FRAGMENT).ifAnyBit(IpHeader.IPV4_FRAGMENT_OFFSET_MASK, "other", NEXT);
        filter.loadIntAfterIpv4Header(0, EchoSocket.MARK_OFFSET).jump("mark");
        filter.label("echo6").loadByte(IpHeader.IPV6_NEXT_HEADER).ifEqual(IpHeader.ICMPV6, NEXT, "other");
        filter.loadInt(IpHeader.IPV6_BYTES + EchoSocket.MARK_OFFSET);
        return filter.label("mark")
                .ifEqual(EchoSocket.MARK, NEXT, "other")
                .drop()
                .label("other");
    }

    /**
     * The start of a filter: it drops all but unicast data, which goes on to the instructions that the caller appends.
     */
    private static Bpf unicastData(int ip, int controlPort) {
        Bpf filter = outsideVlans();
        filter.load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PacketTap.OUTGOING, "ip", NEXT)
                .ifEqual(PacketTap.TO_US, NEXT, "no");
        filter.label("ip")
                .load(Bpf.Field.ETHER_TYPE)
                .ifEqual(IPV6, "ipv6", NEXT)
                .ifEqual(IPV4, NEXT, "no");
        filter.loadByte(ip + IpHeader.IPV4_DESTINATION).ifAtLeast(224, "no", NEXT);
        ifIpv4Control(filter, ip, controlPort, "no", "data");
        filter.label("ipv6").loadByte(ip + IpHeader.IPV6_DESTINATION).ifEqual(0xff, "no", NEXT);
        filter.loadByte(ip + IpHeader.IPV6_NEXT_HEADER)
                .ifEqual(IpHeader.ICMPV6, "icmp", NEXT)
                .ifEqual(IpHeader.UDP, NEXT, "data");
        filter.loadShort(ip + IpHeader.IPV6_BYTES + UDP_DESTINATION_PORT).ifEqual(controlPort, "no", "data");
        filter.label("icmp").loadByte(ip + IpHeader.IPV6_BYTES);
        filter.ifAtLeast(ROUTER_SOLICITATION, NEXT, "data").ifAtLeast(REDIRECT + 1, "data", "no");
        return filter.label("no").drop().label("data");
    }

    /** A tap also sees the frames of its interface's VLANs, which are other links. */
    private static Bpf outsideVlans() {
        Bpf filter = new Bpf().load(Bpf.Field.HAS_VLAN_TAG).ifEqual(0, "untagged", NEXT);
        return filter.load(Bpf.Field.VLAN_TAG)
                .ifAnyBit(VLAN_ID_MASK, "no", NEXT)
                .label("untagged");
    }

    private static void ifIpv4Control(Bpf filter, int ip, int controlPort, String then, String otherwise) {
        filter.loadByte(ip + IpHeader.IPV4_PROTOCOL).ifEqual(IpHeader.UDP, NEXT, otherwise);
        filter.loadShort(ip + IpHeader.IPV4_FRAGMENT).ifAnyBit(IpHeader.IPV4_FRAGMENT_OFFSET_MASK, otherwise, NEXT);
        filter.loadShortAfterIpv4Header(ip, UDP_DESTINATION_PORT).ifEqual(controlPort, then, otherwise);
    }
}
