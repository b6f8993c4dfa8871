package org.starmesh.kernel.socket;

import java.net.InetAddress;
import java.util.Optional;
import java.util.OptionalInt;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.EchoPackets;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Structs;

/**
 * Pings distant hosts through one interface and its gateway, whichever route the kernel would choose for them. Needs
 * CAP_NET_RAW.
 *
 * <p>A request carries its own IP header, and is addressed to the gateway, which the kernel then takes as the next hop.
 * Replies are read from a tap, because the reverse path filter drops them while the routes lead elsewhere.
 */
public final class UplinkSocket implements AutoCloseable {
    private static final int IPPROTO_RAW = 255;
    private static final int RECEIVE_BUFFER_BYTES = 1 << 15;

    private final NetDevice device;
    private final Descriptor socket;
    private final InterfaceBinding binding;
    private final PacketTap replies;

    private UplinkSocket(Descriptor socket, NetDevice device, int family, int token) throws KernelException {
        this.device = device;
        this.socket = socket;
        binding = new InterfaceBinding(socket, device, family);
        replies = PacketTap.openForPackets(device, EchoPackets.repliesWith(token), RECEIVE_BUFFER_BYTES);
    }

    /** The socket receives only the replies to requests with this token. */
    public static UplinkSocket open(NetDevice device, int family, int token) throws KernelException {
        return Descriptor.socket(
                "raw IP",
                family,
                Descriptor.SOCK_RAW,
                IPPROTO_RAW,
                socket -> new UplinkSocket(socket, device, family, token));
    }

    /** Sends one request by the kernel's routes, from the address that those choose. Its reply is not read. */
    public static void pingByRoutes(InetAddress target) throws KernelException {
        int family = IpAddresses.family(target);
        boolean ipv4 = family == IpAddresses.AF_INET;
        int protocol = ipv4 ? EchoSocket.ICMP : EchoSocket.ICMPV6;
        byte[] to = Structs.memoryOf(
                Structs.allocate(ipv4 ? 16 : 28).putShort(0, (short) family).put(ipv4 ? 4 : 8, target.getAddress()));
        try (Descriptor socket =
                Descriptor.socket("raw ICMP", family, Descriptor.SOCK_RAW, protocol, opened -> opened)) {
            int errno =
                    MessageBuffer.ofThread().send(socket.number(), to, new byte[0], EchoPackets.anyRequest(ipv4), 0);
            if (errno != 0) {
                throw new KernelException("send to " + target.getHostAddress(), errno);
            }
        }
    }

    public int descriptor() {
        return replies.descriptor();
    }

    /** Without a gateway of the request's family, the kernel picks among the routes through this interface. */
    public void send(EchoPackets.Request request, Optional<InetAddress> gateway) throws KernelException {
        InetAddress nextHop = gateway.filter(each -> IpAddresses.family(each) == IpAddresses.family(request.target()))
                .orElse(request.target());
        try {
            binding.sendRouted(request.source(), nextHop, request.packet());
        } catch (KernelException failure) {
            if (device.usesArp() || failure.errno() == Errno.EPERM) {
                throw failure;
            }
            // IPv6 sends nothing without a route, and a tunnel's may be in a table that this node's own packets do not
            // use. A link without neighbors needs no route. A refusal by the firewall stands.
            try (FrameSocket frames = FrameSocket.open()) {
                frames.send(device, device.mac(), request.packet());
            }
        }
    }

    /** The sequence number of the next reply, if one has arrived. */
    public OptionalInt receive() throws KernelException {
        return replies.receive()
                .map(frame -> EchoPackets.sequenceOf(frame.bytes()))
                .orElse(OptionalInt.empty());
    }

    @Override
    public void close() {
        replies.close();
        socket.close();
    }
}
