package org.starmesh.kernel;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** Sends IP packets as they are to a neighbor, past the routing table. It receives nothing. Needs CAP_NET_RAW. */
public final class FrameSocket implements AutoCloseable {
    private static final int AF_PACKET = 17;
    private static final int ETHER_TYPE_IPV4 = 0x0800;
    private static final int ETHER_TYPE_IPV6 = 0x86dd;
    /** A sockaddr_ll, with room for the longest hardware address. */
    private static final int ADDRESS_BYTES = 44;

    private static final int SEND_BUFFER_BYTES = 1 << 19;

    private final Descriptor socket;

    private FrameSocket(Descriptor socket) {
        this.socket = socket;
        socket.askForSendBuffer(SEND_BUFFER_BYTES);
    }

    public static FrameSocket open() throws KernelException {
        return Descriptor.socket("packet", AF_PACKET, 0, FrameSocket::new);
    }

    /** The neighbor is empty on a link without ARP. The packet's position does not move. */
    public void send(Link link, Optional<MacAddress> neighbor, ByteBuffer packet) throws KernelException {
        boolean ipv4 = (packet.get(packet.position()) & 0xf0) == 0x40;
        ByteBuffer to =
                Libc.struct(ADDRESS_BYTES).putShort(0, (short) AF_PACKET).putInt(4, link.index());
        to.order(ByteOrder.BIG_ENDIAN).putShort(2, (short) (ipv4 ? ETHER_TYPE_IPV4 : ETHER_TYPE_IPV6));
        neighbor.ifPresent(mac -> to.put(11, (byte) mac.bytes().length).put(12, mac.bytes()));
        int errno = Transfer.ofThread().send(socket.number(), Libc.memoryOf(to), new byte[0], packet, 0);
        if (errno != 0) {
            throw new KernelException("send a packet on " + link.name(), errno);
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}
