package org.starmesh.kernel.socket;

import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;

/**
 * Sends IP packets, unchanged, to a neighbor's MAC address, bypassing the routing table. It receives nothing. Needs
 * CAP_NET_RAW.
 */
public final class FrameSocket implements AutoCloseable {
    private static final int ETHER_TYPE_IPV4 = 0x0800;
    private static final int ETHER_TYPE_IPV6 = 0x86dd;

    private static final int SEND_BUFFER_BYTES = 1 << 19;

    private final Descriptor socket;

    private FrameSocket(Descriptor socket) {
        this.socket = socket;
        socket.askForSendBuffer(SEND_BUFFER_BYTES);
    }

    public static FrameSocket open() throws KernelException {
        return Descriptor.socket("packet", PacketAddress.AF_PACKET, 0, FrameSocket::new);
    }

    /** {@code neighbor} is empty on an interface without ARP. The packet's position does not move. */
    public void send(NetDevice device, Optional<MacAddress> neighbor, ByteBuffer packet) throws KernelException {
        boolean ipv4 = (packet.get(packet.position()) & 0xf0) == 0x40;
        byte[] to = PacketAddress.of(device.index(), ipv4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6, neighbor);
        int errno = MessageBuffer.ofThread().send(socket.number(), to, new byte[0], packet, 0);
        if (errno != 0) {
            throw new KernelException("send a packet on " + device.name(), errno);
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
