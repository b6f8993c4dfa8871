package org.starmesh.kernel.route;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalInt;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.sys.KernelException;

/** Decodes the rtnetlink messages about interfaces, addresses and neighbor entries. */
final class InterfaceCodec {
    static final int RTM_NEWLINK = 16;
    static final int RTM_DELLINK = 17;
    static final int RTM_GETLINK = 18;
    static final int RTM_NEWADDR = 20;
    static final int RTM_DELADDR = 21;
    static final int RTM_GETADDR = 22;
    static final int RTM_NEWNEIGH = 28;
    static final int RTM_DELNEIGH = 29;
    static final int RTM_GETNEIGH = 30;
    static final int LINK_HEADER_BYTES = 16;
    static final int ADDRESS_HEADER_BYTES = 8;
    static final int NEIGHBOR_HEADER_BYTES = 12;
    static final int NDA_LLADDR = 2;
    static final int NDA_PROTOCOL = 12;

    private static final int NDA_DST = 1;
    private static final int NTF_PROXY = 0x08;
    private static final int IFLA_ADDRESS = 1;
    private static final int IFLA_IFNAME = 3;
    private static final int IFLA_MTU = 4;
    private static final int IFLA_MASTER = 10;
    private static final int IFLA_WIRELESS = 11;
    private static final int IFLA_LINKINFO = 18;
    private static final int IFLA_LINK_NETNSID = 37;
    private static final int IFLA_INFO_KIND = 1;
    private static final int IFA_ADDRESS = 1;
    private static final int IFA_LOCAL = 2;
    private static final int IFA_FLAGS = 8;

    private InterfaceCodec() {}

    static Optional<NetDevice> device(NetlinkMessage message) throws KernelException {
        ByteBuffer body = message.body();
        Attributes attributes = new Attributes(body, LINK_HEADER_BYTES);
        // Bridges and wireless drivers reuse these message types for other news. For example, an interface that leaves
        // its bridge is reported as deleted, in the bridge's address family.
        if (message.unsignedByte(0) != 0 || attributes.has(IFLA_WIRELESS)) {
            return Optional.empty();
        }
        Attributes linkInfo = attributes.nested(IFLA_LINKINFO);
        Optional<String> kind = linkInfo.string(IFLA_INFO_KIND);
        return Optional.of(new NetDevice(
                body.getInt(4),
                attributes.string(IFLA_IFNAME).orElseThrow(Attributes::missing),
                body.getInt(8),
                attributes.int32(IFLA_MTU).orElseThrow(Attributes::missing),
                kind,
                Short.toUnsignedInt(body.getShort(2)),
                attributes.mac(IFLA_ADDRESS),
                attributes.int32(IFLA_MASTER).map(OptionalInt::of).orElse(OptionalInt.empty()),
                UnderlayCodec.decode(kind.orElse(""), linkInfo, attributes.has(IFLA_LINK_NETNSID))));
    }

    static Optional<InterfaceAddress> address(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), ADDRESS_HEADER_BYTES);
        int family = message.unsignedByte(0);
        if (!IpAddresses.isIp(family)) {
            return Optional.empty();
        }
        // On a point-to-point interface, IFA_LOCAL is our address and IFA_ADDRESS is the far end's.
        InetAddress own = attributes
                .address(attributes.has(IFA_LOCAL) ? IFA_LOCAL : IFA_ADDRESS, family)
                .orElseThrow(Attributes::missing);
        Optional<InetAddress> peer = attributes.address(IFA_ADDRESS, family).filter(each -> !each.equals(own));
        return Optional.of(new InterfaceAddress(
                message.body().getInt(4),
                own,
                message.unsignedByte(1),
                message.unsignedByte(3),
                attributes.int32(IFA_FLAGS).orElse(message.unsignedByte(2)),
                peer));
    }

    static Optional<NeighborEntry> neighbor(NetlinkMessage message) throws KernelException {
        Attributes attributes = new Attributes(message.body(), NEIGHBOR_HEADER_BYTES);
        int family = message.unsignedByte(0);
        if (!IpAddresses.isIp(family) || (message.unsignedByte(10) & NTF_PROXY) != 0) {
            return Optional.empty();
        }
        // Some tunnels key their entries by an address of another size.
        Optional<ByteBuffer> key =
                attributes.value(NDA_DST, 0).filter(value -> value.limit() == IpAddresses.size(family));
        Optional<MacAddress> mac = attributes.mac(NDA_LLADDR);
        int state = Short.toUnsignedInt(message.body().getShort(8));
        int protocol = attributes.int8(NDA_PROTOCOL).orElse(0) & 0xff;
        return key.map(value ->
                new NeighborEntry(message.body().getInt(4), IpAddresses.read(value, 0, family), mac, state, protocol));
    }

    static NetlinkRequest neighborRequest(int type, int flags, int interfaceIndex, InetAddress address, int state) {
        return new NetlinkRequest(type, flags | NetlinkRequest.ACK)
                .int8(IpAddresses.family(address))
                .bytes(new byte[3])
                .int32(interfaceIndex)
                .int16(state)
                .int16(0)
                .attribute(NDA_DST, address.getAddress());
    }
}
