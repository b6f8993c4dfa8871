package org.starmesh.kernel.socket;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;

/**
 * Receives copies of the frames that cross one interface, in either direction, and pass a filter. Needs CAP_NET_RAW.
 * Both the filter and the reader see a frame from its Ethernet header if the interface uses ARP, and from its network
 * header otherwise.
 */
public final class PacketTap implements AutoCloseable {
    public static final int TO_US = 0;
    public static final int BROADCAST = 1;
    public static final int MULTICAST = 2;
    public static final int OUTGOING = 4;

    private static final int ETH_P_ALL = 3;
    private static final int SO_PRIORITY = 12;
    private static final int SOL_PACKET = 263;
    private static final int PACKET_QDISC_BYPASS = 20;
    private static final int HIGHEST_UNPRIVILEGED_PRIORITY = 6;

    /** Queueing disciplines read this as network control, and Wi-Fi as its voice class. */
    private static final int CONTROL_PRIORITY = 256 + 7;

    private final Descriptor socket;
    private final int interfaceIndex;
    private final String interfaceName;

    /**
     * As much of a frame as the filter let through. Its type is {@link #TO_US}, {@link #OUTGOING} or another PACKET_
     * number.
     */
    public record Frame(int type, int etherType, ByteBuffer bytes) {}

    private PacketTap(Descriptor socket, int interfaceIndex, String interfaceName, Bpf filter, int bufferBytes)
            throws KernelException {
        this.socket = socket;
        this.interfaceIndex = interfaceIndex;
        this.interfaceName = interfaceName;
        socket.askForReceiveBuffer(bufferBytes);
        socket.trySet(SOL_PACKET, PACKET_QDISC_BYPASS, 1);
        if (!socket.trySet(Descriptor.SOL_SOCKET, SO_PRIORITY, CONTROL_PRIORITY)) {
            socket.trySet(Descriptor.SOL_SOCKET, SO_PRIORITY, HIGHEST_UNPRIVILEGED_PRIORITY);
        }
        // The socket was opened with protocol 0 and receives nothing until it is bound. So attach the filter first.
        socket.attach(filter);
        socket.bind(address(ETH_P_ALL), "tap " + interfaceName);
    }

    public static PacketTap open(NetDevice device, Bpf filter, int bufferBytes) throws KernelException {
        return open(device, device.usesArp() ? Descriptor.SOCK_RAW : Descriptor.SOCK_DGRAM, filter, bufferBytes);
    }

    /** Each frame starts at its network header, on any kind of interface. */
    static PacketTap openForPackets(NetDevice device, Bpf filter, int bufferBytes) throws KernelException {
        return open(device, Descriptor.SOCK_DGRAM, filter, bufferBytes);
    }

    private static PacketTap open(NetDevice device, int style, Bpf filter, int bufferBytes) throws KernelException {
        return Descriptor.socket(
                "packet",
                PacketAddress.AF_PACKET,
                style,
                0,
                socket -> new PacketTap(socket, device.index(), device.name(), filter, bufferBytes));
    }

    /** Taps all interfaces. Each frame starts at its network header, and this tap cannot send. */
    public static PacketTap openOnAll(Bpf filter, int bufferBytes) throws KernelException {
        return Descriptor.socket(
                "packet",
                PacketAddress.AF_PACKET,
                0,
                socket -> new PacketTap(socket, 0, "all interfaces", filter, bufferBytes));
    }

    public int descriptor() {
        return socket.number();
    }

    /**
     * Fails with {@link Errno#ENOMEM}, and keeps the old filter, if the old and the new one together exceed
     * net.core.optmem_max.
     */
    public void setFilter(Bpf filter) throws KernelException {
        socket.attach(filter);
    }

    /** The next frame, if one has arrived. */
    public Optional<Frame> receive() throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.receive(socket.number());
        // ENETDOWN is reported once when the interface goes down. The tap works again when it comes back up.
        if (size == -Errno.EAGAIN || size == -Errno.ENETDOWN) {
            return Optional.empty();
        }
        if (size < 0) {
            throw new KernelException("read the tap on " + interfaceName, -size);
        }
        ByteBuffer sender = transfer.sender();
        return Optional.of(new Frame(
                PacketAddress.packetType(sender), PacketAddress.etherType(sender), transfer.copyOfData(size)));
    }

    /** Sends a whole Ethernet frame ahead of the interface's queue, or through it if the driver is busy. */
    public void sendUrgently(ByteBuffer frame) throws KernelException {
        byte[] to = address(frame.getShort(frame.position() + Framing.ETHERNET_HEADER_BYTES - 2));
        int errno = MessageBuffer.ofThread().send(socket.number(), to, new byte[0], frame, 0);
        if (errno == Errno.ENOBUFS) {
            socket.trySet(SOL_PACKET, PACKET_QDISC_BYPASS, 0);
            errno = MessageBuffer.ofThread().send(socket.number(), to, new byte[0], frame, 0);
            socket.trySet(SOL_PACKET, PACKET_QDISC_BYPASS, 1);
        }
        if (errno != 0) {
            throw new KernelException("send a frame on " + interfaceName, errno);
        }
    }

    private byte[] address(int etherType) {
        return PacketAddress.of(interfaceIndex, etherType, Optional.empty());
    }

    @Override
    public void close() {
        socket.close();
    }
}
