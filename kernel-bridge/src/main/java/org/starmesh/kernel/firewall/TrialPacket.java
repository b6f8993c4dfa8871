package org.starmesh.kernel.firewall;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;

/**
 * The first packet of a connection, for a {@link Firewall} to judge.
 *
 * @param in empty if this node sends it
 * @param out empty if it is for this node
 * @param source empty for any address
 * @param destination empty for any address
 * @param protocol {@link #TCP}, {@link #UDP} or {@link #ICMPV6}
 * @param port both its source port and its destination port; in ICMPv6, the type and the code
 * @param mayBeReply whether it could also belong to a connection that the firewall has already seen
 */
public record TrialPacket(
        Optional<NetDevice> in,
        Optional<NetDevice> out,
        int family,
        Optional<InetAddress> source,
        Optional<InetAddress> destination,
        int protocol,
        int port,
        boolean mayBeReply) {
    public static final int TCP = 6;
    public static final int UDP = 17;

    public static final int ICMPV6 = 58;

    static final int SYN = 0x02;

    private static final int NEIGHBOR_SOLICITATION = 135 << 8;

    /** What a neighbor sends to find or to probe this node. */
    public static TrialPacket solicitationOn(NetDevice device) {
        return new TrialPacket(
                Optional.of(device),
                Optional.empty(),
                IpAddresses.AF_INET6,
                Optional.empty(),
                Optional.empty(),
                ICMPV6,
                NEIGHBOR_SOLICITATION,
                false);
    }

    /** A neighbor's ARP request or, if it is not incoming, this node's answer. */
    public static TrialPacket arpOn(NetDevice device, boolean incoming) {
        Optional<NetDevice> link = Optional.of(device);
        return new TrialPacket(
                link.filter(each -> incoming),
                link.filter(each -> !incoming),
                FirewallTable.ARP,
                Optional.empty(),
                Optional.empty(),
                0,
                0,
                false);
    }

    public boolean isArp() {
        return family == FirewallTable.ARP;
    }

    int etherType() {
        return isArp() ? 0x0806 : family == IpAddresses.AF_INET ? 0x0800 : 0x86dd;
    }

    public TrialPacket withProtocol(int other) {
        return new TrialPacket(in, out, family, source, destination, other, port, mayBeReply);
    }

    /** The packet that answers this one. */
    public TrialPacket reply() {
        return new TrialPacket(out, in, family, destination, source, protocol, port, true);
    }

    /** Both addresses of such a packet are those of other hosts. */
    boolean isForwarded() {
        return in.isPresent() && out.isPresent();
    }

    /** Only unicast frames for this node, which have the type 0, are forwarded. */
    Bits frameType() {
        return isForwarded() ? Bits.ofByte(0) : Bits.unknown(1);
    }

    /** The hooks that it passes, in order. */
    List<Hook> hooks() {
        if (in.isEmpty()) {
            return List.of(Hook.OUTPUT, Hook.POSTROUTING);
        }
        return out.isEmpty()
                ? List.of(Hook.PREROUTING, Hook.INPUT)
                : List.of(Hook.PREROUTING, Hook.FORWARD, Hook.POSTROUTING);
    }

    Bits address(boolean ofSource) {
        return (ofSource ? source : destination)
                .map(address -> Bits.of(address.getAddress()))
                .orElseGet(() -> Bits.unknown(family == IpAddresses.AF_INET6 ? 16 : 4));
    }

    /** It has no options and is no fragment. Its class, length and TTL are unknown. */
    Bits networkHeader() {
        if (isArp()) {
            return Bits.unknown(28).put(6, Bits.ofShort(in.isPresent() ? 1 : 2));
        }
        return family == IpAddresses.AF_INET
                ? Bits.unknown(20)
                        .put(0, Bits.ofByte(0x45))
                        .put(6, Bits.ofShort(0x4000))
                        .put(9, Bits.ofByte(protocol))
                        .put(12, address(true))
                        .put(16, address(false))
                : Bits.unknown(40)
                        .put(6, Bits.ofByte(protocol))
                        .put(8, address(true))
                        .put(24, address(false));
    }

    Bits transportHeader() {
        Bits header = Bits.unknown(20).put(0, Bits.ofShort(port)).put(2, Bits.ofShort(port));
        return protocol == TCP ? header.put(13, Bits.ofByte(SYN)) : header;
    }
}
