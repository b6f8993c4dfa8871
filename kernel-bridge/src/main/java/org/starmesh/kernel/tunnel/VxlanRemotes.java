package org.starmesh.kernel.tunnel;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.netlink.Attributes;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.sys.KernelException;

/** Reads the far ends of a VXLAN interface from its forwarding database, which also has those that were learned. */
public final class VxlanRemotes {
    private static final int RTM_GETNEIGH = 30;
    private static final int AF_BRIDGE = 7;
    private static final int NEIGHBOR_HEADER_BYTES = 12;
    private static final int NDA_DST = 1;

    private VxlanRemotes() {}

    public static Set<InetAddress> of(NetDevice device) throws KernelException {
        NetlinkRequest request = new NetlinkRequest(RTM_GETNEIGH, NetlinkRequest.DUMP)
                .int8(AF_BRIDGE)
                .bytes(new byte[3])
                .int32(device.index())
                .bytes(new byte[4]);
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            return Set.copyOf(socket.dump(
                    "list the far ends of " + device.name(), request, message -> remote(message, device.index())));
        }
    }

    static Optional<InetAddress> remote(NetlinkMessage message, int interfaceIndex) throws KernelException {
        Attributes attributes = new Attributes(message.body(), NEIGHBOR_HEADER_BYTES);
        return attributes
                .value(NDA_DST, 4)
                .filter(value -> message.body().getInt(4) == interfaceIndex)
                .map(value ->
                        IpAddresses.read(value, 0, value.limit() == 16 ? IpAddresses.AF_INET6 : IpAddresses.AF_INET));
    }
}
