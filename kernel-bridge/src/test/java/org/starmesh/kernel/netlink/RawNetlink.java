package org.starmesh.kernel.netlink;

import java.nio.ByteBuffer;
import java.util.List;
import org.starmesh.kernel.NetlinkFuzzer;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Structs;

/** Opens this package's framing to the tests of the protocols that are built on it. */
public final class RawNetlink {
    public static final List<NetlinkFuzzer.Decoder> DECODERS = List.of(NetlinkMessage::ack, GenericFamily::decode);

    private RawNetlink() {}

    public static List<NetlinkMessage> split(ByteBuffer datagram) throws KernelException {
        return NetlinkMessage.split(datagram);
    }

    /** The message as a receiver would read it. */
    public static NetlinkMessage asReceived(NetlinkRequest request) throws KernelException {
        return split(datagramOf(request)).get(0);
    }

    public static GenericFamily family(NetlinkMessage message) throws KernelException {
        return GenericFamily.decode(message);
    }

    public static boolean isInterrupted(NetlinkMessage message) {
        return message.isInterrupted();
    }

    /** Sends to a port id, where 0 is the kernel's, and reads no reply. Returns 0 or the error number. */
    public static int send(NetlinkSocket from, int portId, NetlinkRequest request) {
        return MessageBuffer.ofThread()
                .send(from.descriptor(), NetlinkSocket.address(portId), new byte[0], datagramOf(request), 0);
    }

    private static ByteBuffer datagramOf(NetlinkRequest request) {
        ByteBuffer datagram = Structs.allocate(request.size());
        request.writeTo(datagram, 1);
        return datagram.flip();
    }
}
