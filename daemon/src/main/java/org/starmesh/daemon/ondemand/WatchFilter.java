package org.starmesh.daemon.ondemand;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.starmesh.core.Prefix;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.socket.PacketTap;

/** The program that passes, in the kernel, the data packets that leave by a watched route. */
final class WatchFilter {
    private static final String NEXT = Bpf.NEXT;
    private static final int IPV4 = 0x0800;
    private static final int IPV6 = 0x86dd;
    private static final int UDP_DESTINATION_PORT = 2;

    private WatchFilter() {}

    /** The longest prefix that holds a packet's destination decides, as in the routing table. */
    static Bpf of(Set<Prefix> watched, Set<Prefix> ignored, List<Integer> interfaces, int controlPort) {
        Bpf filter = new Bpf();
        if (watched.isEmpty()) {
            return filter.drop();
        }
        filter.load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PacketTap.OUTGOING, "sent", NEXT)
                .drop();
        filter.label("sent")
                .load(Bpf.Field.INTERFACE_INDEX)
                .ifAnyOf(interfaces, "mesh")
                .drop();
        filter.label("mesh")
                .load(Bpf.Field.ETHER_TYPE)
                .ifEqual(IPV6, "ipv6", NEXT)
                .ifEqual(IPV4, NEXT, "no data");

        filter.loadByte(IpHeader.IPV4_DESTINATION).ifAtLeast(IpHeader.IPV4_FIRST_MULTICAST_BYTE, "no data", NEXT);
        filter.loadByte(IpHeader.IPV4_TTL).ifEqual(Framing.ON_LINK_TTL, NEXT, "data4");
        filter.loadByte(IpHeader.IPV4_PROTOCOL).ifEqual(IpHeader.UDP, NEXT, "data4");
        filter.loadShort(IpHeader.IPV4_FRAGMENT).ifAnyBit(IpHeader.IPV4_FRAGMENT_OFFSET_MASK, "data4", NEXT);
        // Our own datagrams are not data. If delay probes counted as use of the route to a neighbor, that route would
        // never expire and the probes never stop.
        filter.loadShortAfterIpv4Header(0, UDP_DESTINATION_PORT)
                .ifEqual(controlPort, "no data", NEXT)
                .ifEqual(DataPath.dataPort(controlPort), "no data", "data4");
        // The daemon's own datagrams go to link-local or multicast addresses, all of which lie above fe80::.
        filter.label("ipv6").loadShort(IpHeader.IPV6_DESTINATION).ifAtLeast(0xfe80, "no data", NEXT);
        filter.loadByte(IpHeader.IPV6_NEXT_HEADER).ifEqual(IpHeader.ICMPV6, NEXT, "data6");
        filter.loadByte(IpHeader.IPV6_HOP_LIMIT).ifEqual(Framing.ON_LINK_TTL, NEXT, "data6");
        filter.loadByte(IpHeader.IPV6_BYTES).ifAtLeast(133, NEXT, "data6").ifAtLeast(138, "data6", "no data");

        filter.label("no data").drop().label("data6").jump("table6").label("data4");
        lookUp(filter, true, watched, ignored);
        lookUp(filter.label("table6"), false, watched, ignored);
        return filter.label("yes").accept(IpHeader.IPV6_BYTES).label("no").drop();
    }

    private static void lookUp(Bpf filter, boolean ipv4, Set<Prefix> watched, Set<Prefix> ignored) {
        Map<Integer, List<Integer>> wanted = hashesByLength(watched, ipv4);
        Map<Integer, List<Integer>> unwanted = hashesByLength(ignored, ipv4);
        NavigableSet<Integer> lengths = new TreeSet<>(wanted.keySet());
        lengths.addAll(unwanted.keySet());
        for (int length : lengths.descendingSet()) {
            filter.loadPrefixHash(ipv4 ? IpHeader.IPV4_DESTINATION : IpHeader.IPV6_DESTINATION, length)
                    .ifAnyOf(wanted.getOrDefault(length, List.of()), "yes")
                    .ifAnyOf(unwanted.getOrDefault(length, List.of()), "no");
        }
        filter.drop();
    }

    private static Map<Integer, List<Integer>> hashesByLength(Set<Prefix> prefixes, boolean ipv4) {
        Map<Integer, List<Integer>> hashes = new HashMap<>();
        for (Prefix prefix : prefixes) {
            if (prefix.address().isIpv4() == ipv4) {
                hashes.computeIfAbsent(prefix.length(), _length -> new ArrayList<>())
                        .add(Bpf.hash(prefix.address().bytes(), prefix.length()));
            }
        }
        return hashes;
    }
}
