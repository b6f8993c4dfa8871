package org.starmesh.kernel;

import com.sun.jna.NativeLong;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;

/** A non-blocking IPv4 socket for talking to the neighbors on one interface. It does not hear its own broadcasts. */
public final class UdpSocket implements AutoCloseable {
    /** Everything is sent with this TTL, so a datagram that arrives with it has passed no router. */
    public static final int ON_LINK_TTL = 255;

    private static final int SO_BROADCAST = 6;
    private static final int SO_BINDTODEVICE = 25;
    private static final int SO_MEMINFO = 55;
    private static final int SOL_IP = 0;
    private static final int IP_TOS = 1;
    private static final int IP_TTL = 2;
    private static final int IP_PKTINFO = 8;
    private static final int IP_RECVTTL = 12;
    private static final int TOS_CS6 = 0xc0;
    private static final int MSG_DONTROUTE = 0x4;
    private static final int PACKET_LOOPBACK = 5;
    private static final int SIOCGARP = 0x8954;
    private static final int ATF_COM = 0x2;
    private static final int RECEIVE_BUFFER_BYTES = 1 << 20;
    private static final int SEND_BUFFER_BYTES = 1 << 19;
    private static final byte[] EVERYONE = {-1, -1, -1, -1};

    private final Descriptor socket;
    private final Link link;
    private final int port;

    /** The payload is the receiver's to keep. */
    public record Datagram(InetAddress source, int sourcePort, int ttl, ByteBuffer payload) {}

    private UdpSocket(Descriptor socket, Link link, int port) throws KernelException {
        this.socket = socket;
        this.link = link;
        this.port = port;
        socket.set(Descriptor.SOL_SOCKET, SO_BINDTODEVICE, name(), "bind a socket to " + link.name());
        socket.set(Descriptor.SOL_SOCKET, SO_BROADCAST, 1, "allow broadcasts");
        socket.set(SOL_IP, IP_TTL, ON_LINK_TTL, "set the TTL");
        socket.set(SOL_IP, IP_TOS, TOS_CS6, "set the traffic class");
        socket.set(SOL_IP, IP_RECVTTL, 1, "ask for received TTLs");
        socket.askForReceiveBuffer(RECEIVE_BUFFER_BYTES);
        socket.askForSendBuffer(SEND_BUFFER_BYTES);
        Bpf notOwn = new Bpf()
                .load(Bpf.Field.PACKET_TYPE)
                .ifEqual(PACKET_LOOPBACK, Bpf.NEXT, "foreign")
                .drop();
        socket.attach(notOwn.label("foreign").accept(Integer.MAX_VALUE));
        socket.bind(socketAddress(new byte[4]), "bind UDP port " + port + " on " + link.name());
    }

    /** Fails with {@link Errno#EADDRINUSE} if another socket has the port on this interface, or on all. */
    public static UdpSocket open(Link link, int port) throws KernelException {
        if (port < 1 || port > 0xffff) {
            throw new IllegalArgumentException("a port is from 1 to 65535, not " + port);
        }
        return Descriptor.socket("UDP", IpAddresses.AF_INET, 0, socket -> new UdpSocket(socket, link, port));
    }

    public int descriptor() {
        return socket.number();
    }

    /** Sends to 255.255.255.255 from one of this host's addresses. The payload's position does not move. */
    public void broadcast(InetAddress source, ByteBuffer payload) throws KernelException {
        send(source, EVERYONE, payload);
    }

    /** Sends straight to a neighbor, even if a route to its address leads through a gateway. */
    public void unicast(InetAddress source, InetAddress to, ByteBuffer payload) throws KernelException {
        byte[] destination = IpAddresses.ipv4Bytes(to);
        // Datagrams that wait for ARP count against the send buffer. Half of it is kept for those that can leave.
        if (isHalfFull() && isUnresolved(destination)) {
            throw new KernelException(sendingTo(destination), Errno.ENOBUFS, "it does not answer ARP");
        }
        send(source, destination, payload);
    }

    /** The next datagram, if one waits. */
    public Optional<Datagram> receive() throws KernelException {
        Transfer transfer = Transfer.ofThread();
        int size = transfer.receive(socket.number());
        if (size == -Errno.EAGAIN) {
            return Optional.empty();
        }
        if (size < 0) {
            throw new KernelException("receive on " + link.name(), -size);
        }
        ByteBuffer sender = transfer.sender().order(ByteOrder.BIG_ENDIAN);
        return Optional.of(new Datagram(
                IpAddresses.read(sender, 4, IpAddresses.AF_INET),
                Short.toUnsignedInt(sender.getShort(2)),
                transfer.controlInt(SOL_IP, IP_TTL).orElse(0),
                transfer.copyOfData(size)));
    }

    private void send(InetAddress source, byte[] to, ByteBuffer payload) throws KernelException {
        byte[] packetInfo = Libc.struct(12)
                .putInt(link.index())
                .put(IpAddresses.ipv4Bytes(source))
                .array();
        byte[] control = Transfer.control(SOL_IP, IP_PKTINFO, packetInfo);
        int errno = Transfer.ofThread().send(socket.number(), socketAddress(to), control, payload, MSG_DONTROUTE);
        if (errno != 0) {
            throw new KernelException(sendingTo(to), errno);
        }
    }

    private String sendingTo(byte[] to) {
        return "send to " + IpAddresses.of(to).getHostAddress() + " on " + link.name();
    }

    private boolean isHalfFull() {
        int[] memory = new int[4];
        boolean known =
                Libc.getsockopt(socket.number(), Descriptor.SOL_SOCKET, SO_MEMINFO, memory, new int[] {16}) == 0;
        int queuedBytes = memory[2];
        int limitBytes = memory[3];
        return known && queuedBytes > limitBytes / 2;
    }

    private boolean isUnresolved(byte[] address) {
        ByteBuffer arpreq = Libc.struct(68).put(0, socketAddress(address)).put(52, name());
        boolean known = Libc.ioctl(socket.number(), new NativeLong(SIOCGARP), Libc.memoryOf(arpreq)) == 0;
        return known && (arpreq.getInt(32) & ATF_COM) == 0;
    }

    private byte[] name() {
        return Arrays.copyOf(link.name().getBytes(StandardCharsets.UTF_8), 16);
    }

    private byte[] socketAddress(byte[] address) {
        return Libc.struct(16)
                .putShort((short) IpAddresses.AF_INET)
                .order(ByteOrder.BIG_ENDIAN)
                .putShort((short) port)
                .put(address)
                .array();
    }

    @Override
    public void close() {
        socket.close();
    }
}
