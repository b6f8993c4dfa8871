package org.starmesh.kernel.socket;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.route.NeighborEntry;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Structs;

/**
 * A non-blocking socket for control datagrams to and from the neighbors on one interface. It does not receive its own
 * broadcasts.
 */
public final class UdpSocket implements AutoCloseable {
    private static final int SO_BROADCAST = 6;
    private static final int SO_TIMESTAMP = 29;
    private static final int SO_MEMINFO = 55;

    private static final int IPV6_MULTICAST_HOPS = 18;
    private static final int IPV6_MULTICAST_LOOP = 19;
    private static final int IPV6_JOIN_GROUP = 20;
    private static final int PACKET_LOOPBACK = 5;
    private static final int SIOCGARP = 0x8954;
    private static final int ATF_COM = 0x2;
    private static final int RECEIVE_BUFFER_BYTES = 1 << 20;
    private static final int SEND_BUFFER_BYTES = 1 << 19;

    private final Descriptor socket;
    private final InterfaceBinding binding;
    private final NetDevice device;
    private final int port;
    private final InetAddress everyone;
    private final int family;

    /**
     * A received datagram. The payload is a copy that the caller may keep. The time of arrival is the kernel's, by the
     * wall clock.
     */
    public record Datagram(
            InetAddress source, int sourcePort, int ttl, ByteBuffer payload, OptionalLong arrivedMicros) {}

    private UdpSocket(Descriptor socket, NetDevice device, int port, InetAddress everyone) throws KernelException {
        this.socket = socket;
        this.device = device;
        this.port = port;
        this.everyone = everyone;
        family = IpAddresses.family(everyone);
        binding = new InterfaceBinding(socket, device, family);
        if (family == IpAddresses.AF_INET) {
            setUpIpv4();
        } else {
            setUpIpv6();
        }
        socket.askForReceiveBuffer(RECEIVE_BUFFER_BYTES);
        socket.askForSendBuffer(SEND_BUFFER_BYTES);
        socket.trySet(Descriptor.SOL_SOCKET, SO_TIMESTAMP, 1);
        binding.askForTtl();
        binding.bind(port);
    }

    private void setUpIpv4() throws KernelException {
        socket.set(Descriptor.SOL_SOCKET, SO_BROADCAST, 1, "allow broadcasts");
        Bpf notOwn = new Bpf()
                .load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PACKET_LOOPBACK, Bpf.NEXT, "foreign")
                .drop();
        socket.attach(notOwn.label("foreign").accept(Integer.MAX_VALUE));
    }

    private void setUpIpv6() throws KernelException {
        socket.set(InterfaceBinding.SOL_IPV6, IPV6_MULTICAST_HOPS, Framing.ON_LINK_TTL, "set the hop limit");
        socket.set(InterfaceBinding.SOL_IPV6, IPV6_MULTICAST_LOOP, 0, "stop hearing our own multicasts");
        byte[] membership = Structs.allocate(20)
                .put(everyone.getAddress())
                .putInt(device.index())
                .array();
        socket.set(
                InterfaceBinding.SOL_IPV6, IPV6_JOIN_GROUP, membership, "join a multicast group on " + device.name());
    }

    /** For IPv4. Fails with {@link Errno#EADDRINUSE} if another socket has the port on this interface, or on all. */
    public static UdpSocket open(NetDevice device, int port) throws KernelException {
        return open(device, port, IpAddresses.of(new byte[] {-1, -1, -1, -1}));
    }

    /** For the family of {@code everyone}, which is the IPv4 broadcast address or an IPv6 multicast group. */
    public static UdpSocket open(NetDevice device, int port, InetAddress everyone) throws KernelException {
        if (port < 1 || port > 0xffff) {
            throw new IllegalArgumentException("a port is from 1 to 65535, not " + port);
        }
        return Descriptor.socket(
                "UDP", IpAddresses.family(everyone), 0, socket -> new UdpSocket(socket, device, port, everyone));
    }

    public int descriptor() {
        return socket.number();
    }

    /** Sends to everyone on the link from one of this node's addresses. The payload's position does not move. */
    public void broadcast(InetAddress source, ByteBuffer payload) throws KernelException {
        binding.send(source, everyone, port, payload);
    }

    /** Sends straight to a neighbor, even if a route to its address leads through a gateway. */
    public void unicast(InetAddress source, InetAddress to, ByteBuffer payload) throws KernelException {
        // Datagrams that wait for ARP count against the send buffer. They may fill only half of it, so that absent
        // neighbors cannot block sends to the others.
        if (isHalfFull() && isUnresolved(to)) {
            String question = family == IpAddresses.AF_INET ? "ARP" : "neighbor discovery";
            throw new KernelException(binding.sendingTo(to), Errno.ENOBUFS, "it does not answer " + question);
        }
        binding.send(source, to, port, payload);
    }

    /**
     * Sends a packet train: the datagrams leave back to back, in the traffic class of ordinary data, so they meet the
     * queues that data meets.
     */
    public void sendTrain(InetAddress source, InetAddress to, List<ByteBuffer> payloads) throws KernelException {
        binding.sendTrain(source, to, port, payloads);
    }

    /** The next datagram, if one has arrived. */
    public Optional<Datagram> receive() throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.receive(socket.number());
        if (size == -Errno.EAGAIN) {
            return Optional.empty();
        }
        if (size < 0) {
            throw new KernelException("receive on " + device.name(), -size);
        }
        ByteBuffer sender = transfer.sender().order(ByteOrder.BIG_ENDIAN);
        int ttl = binding.ttlOf(transfer);
        return Optional.of(new Datagram(
                binding.addressIn(sender),
                Short.toUnsignedInt(sender.getShort(2)),
                ttl,
                transfer.copyOfData(size),
                transfer.controlMicros(Descriptor.SOL_SOCKET, SO_TIMESTAMP)));
    }

    private boolean isHalfFull() {
        int[] memory = new int[4];
        boolean known = socket.tryGet(Descriptor.SOL_SOCKET, SO_MEMINFO, memory);
        int queuedBytes = memory[2];
        int limitBytes = memory[3];
        return known && queuedBytes > limitBytes / 2;
    }

    private boolean isUnresolved(InetAddress address) throws KernelException {
        if (family == IpAddresses.AF_INET6) {
            try (RouteNetlink netlink = RouteNetlink.open()) {
                return !netlink.neighbor(device.index(), address)
                        .map(NeighborEntry::isValid)
                        .orElse(true);
            }
        }
        ByteBuffer arpreq = Structs.allocate(68)
                .put(0, binding.socketAddress(address, port))
                .put(52, binding.interfaceName());
        boolean known = socket.tryIoctl(SIOCGARP, arpreq);
        return known && (arpreq.getInt(32) & ATF_COM) == 0;
    }

    @Override
    public void close() {
        socket.close();
    }
}
