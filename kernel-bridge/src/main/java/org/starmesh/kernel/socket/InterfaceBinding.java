package org.starmesh.kernel.socket;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.MultiSend;
import org.starmesh.kernel.sys.Structs;

/**
 * Binds an IPv4 or IPv6 socket to one interface, and sends through it straight to neighbors, whatever the routes say.
 */
final class InterfaceBinding {
    static final int SOL_IP = 0;
    static final int SOL_IPV6 = 41;
    static final int CLASS_DEFAULT = 0;
    private static final int CLASS_CS6 = 0xc0;

    private static final int SO_PRIORITY = 12;
    private static final int SO_BINDTODEVICE = 25;
    private static final int PRIORITY_INTERACTIVE = 6;
    private static final int IP_TOS = 1;
    private static final int IP_PKTINFO = 8;
    private static final int IPV6_UNICAST_HOPS = 16;
    private static final int IPV6_PKTINFO = 50;
    private static final int IPV6_TCLASS = 67;
    private static final int IP_TTL = 2;
    private static final int IP_RECVTTL = 12;
    private static final int IPV6_V6ONLY = 26;
    private static final int IPV6_RECVHOPLIMIT = 51;
    private static final int IPV6_HOPLIMIT = 52;
    private static final int MSG_DONTROUTE = 0x4;

    private final Descriptor socket;
    private final NetDevice device;
    private final int family;
    private final boolean ipv4;

    InterfaceBinding(Descriptor socket, NetDevice device, int family) throws KernelException {
        this(socket, device, family, CLASS_CS6);
    }

    InterfaceBinding(Descriptor socket, NetDevice device, int family, int trafficClass) throws KernelException {
        this.socket = socket;
        this.device = device;
        this.family = family;
        ipv4 = family == IpAddresses.AF_INET;
        int level = ipv4 ? SOL_IP : SOL_IPV6;
        socket.set(Descriptor.SOL_SOCKET, SO_BINDTODEVICE, interfaceName(), "bind a socket to " + device.name());
        socket.set(level, ipv4 ? IP_TTL : IPV6_UNICAST_HOPS, Framing.ON_LINK_TTL, "set the TTL");
        socket.set(level, ipv4 ? IP_TOS : IPV6_TCLASS, trafficClass, "set the traffic class");
        if (trafficClass == CLASS_CS6) {
            // Wi-Fi picks its queue by the traffic class, but Linux's own queues treat CS6 as best effort and need the
            // socket's priority.
            socket.set(Descriptor.SOL_SOCKET, SO_PRIORITY, PRIORITY_INTERACTIVE, "set the priority");
        }
    }

    /** Binds to the wildcard address of this socket's family only. */
    void bind(int port) throws KernelException {
        if (!ipv4) {
            socket.set(SOL_IPV6, IPV6_V6ONLY, 1, "keep a socket to IPv6");
        }
        InetAddress any = IpAddresses.of(new byte[IpAddresses.size(family)]);
        socket.bind(socketAddress(any, port), "bind UDP port " + port + " on " + device.name());
    }

    void askForTtl() throws KernelException {
        socket.set(ipv4 ? SOL_IP : SOL_IPV6, ipv4 ? IP_RECVTTL : IPV6_RECVHOPLIMIT, 1, "ask for received TTLs");
    }

    int ttlOf(MessageBuffer received) {
        return received.controlInt(ipv4 ? SOL_IP : SOL_IPV6, ipv4 ? IP_TTL : IPV6_HOPLIMIT)
                .orElse(0);
    }

    void send(InetAddress source, InetAddress to, int port, ByteBuffer payload) throws KernelException {
        send(source, to, port, payload, new byte[0]);
    }

    void send(InetAddress source, InetAddress to, int port, ByteBuffer payload, byte[] moreControl)
            throws KernelException {
        byte[] control = control(source, moreControl);
        check(
                MessageBuffer.ofThread()
                        .send(socket.number(), socketAddress(to, port), control, payload, MSG_DONTROUTE),
                to);
    }

    /** Follows those of the kernel's routes that lead through this interface, and so may use a gateway. */
    void sendRouted(InetAddress source, InetAddress to, ByteBuffer payload) throws KernelException {
        byte[] control = control(source, new byte[0]);
        check(MessageBuffer.ofThread().send(socket.number(), socketAddress(to, 0), control, payload, 0), to);
    }

    /** Sends the datagrams back to back, in the traffic class of ordinary data. */
    void sendTrain(InetAddress source, InetAddress to, int port, List<ByteBuffer> payloads) throws KernelException {
        byte[] trafficClass = MessageBuffer.control(
                ipv4 ? SOL_IP : SOL_IPV6,
                ipv4 ? IP_TOS : IPV6_TCLASS,
                Structs.allocate(4).putInt(CLASS_DEFAULT).array());
        byte[] control = control(source, trafficClass);
        check(MultiSend.send(socket.number(), socketAddress(to, port), control, payloads, MSG_DONTROUTE), to);
    }

    private byte[] control(InetAddress source, byte[] moreControl) {
        byte[] origin = ipv4
                ? MessageBuffer.control(
                        SOL_IP,
                        IP_PKTINFO,
                        Structs.allocate(12)
                                .putInt(device.index())
                                .put(bytes(source))
                                .array())
                : MessageBuffer.control(
                        SOL_IPV6,
                        IPV6_PKTINFO,
                        Structs.allocate(20)
                                .put(bytes(source))
                                .putInt(device.index())
                                .array());
        byte[] control = Arrays.copyOf(origin, origin.length + moreControl.length);
        System.arraycopy(moreControl, 0, control, origin.length, moreControl.length);
        return control;
    }

    private void check(int errno, InetAddress to) throws KernelException {
        if (errno != 0) {
            throw new KernelException(sendingTo(to), errno);
        }
    }

    String sendingTo(InetAddress to) {
        return "send to " + to.getHostAddress() + " on " + device.name();
    }

    /** A sockaddr_in, or a sockaddr_in6 whose scope is the interface. */
    byte[] socketAddress(InetAddress address, int port) {
        ByteBuffer struct = Structs.allocate(ipv4 ? 16 : 28).putShort(0, (short) family);
        if (!ipv4) {
            struct.putInt(24, device.index());
        }
        struct.put(ipv4 ? 4 : 8, bytes(address)).order(ByteOrder.BIG_ENDIAN).putShort(2, (short) port);
        return Structs.memoryOf(struct);
    }

    InetAddress addressIn(ByteBuffer socketAddress) {
        return IpAddresses.read(socketAddress, ipv4 ? 4 : 8, family);
    }

    byte[] interfaceName() {
        return Arrays.copyOf(device.name().getBytes(StandardCharsets.UTF_8), 16);
    }

    private byte[] bytes(InetAddress address) {
        return ipv4 ? IpAddresses.ipv4Bytes(address) : IpAddresses.ipv6Bytes(address);
    }
}
