package org.starmesh.kernel.socket;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.Descriptor;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.MessageBuffer;
import org.starmesh.kernel.sys.Structs;

/**
 * A non-blocking UDP socket for data to and from the neighbors on one interface, at ordinary priority. Datagrams of
 * equal size cross the kernel as one batch where it supports that (UDP GSO and GRO). A datagram that exceeds the MTU is
 * fragmented by IP.
 */
public final class BulkSocket implements AutoCloseable {
    public static final int MAX_BATCH_BYTES = 65_000;
    public static final int MAX_BATCH_DATAGRAMS = 64;

    private static final int SOL_UDP = 17;
    private static final int UDP_SEGMENT = 103;
    private static final int UDP_GRO = 104;
    private static final int IP_MTU_DISCOVER = 10;
    private static final int IP_PMTUDISC_DONT = 0;
    private static final int RECEIVE_BUFFER_BYTES = 1 << 20;
    private static final int SEND_BUFFER_BYTES = 1 << 19;

    private final Descriptor socket;
    private final InterfaceBinding binding;
    private final String interfaceName;
    private final int port;
    private boolean canSegment;

    /**
     * Describes datagrams that lie end to end in a buffer. All have the given size, except that the last may be
     * shorter.
     */
    public record Batch(InetAddress source, int ttl, int datagramBytes) {}

    private BulkSocket(Descriptor socket, NetDevice device, int family, int port) throws KernelException {
        this.socket = socket;
        this.port = port;
        interfaceName = device.name();
        binding = new InterfaceBinding(socket, device, family, InterfaceBinding.CLASS_DEFAULT);
        binding.askForTtl();
        if (family == IpAddresses.AF_INET) {
            socket.set(InterfaceBinding.SOL_IP, IP_MTU_DISCOVER, IP_PMTUDISC_DONT, "allow fragments");
        }
        canSegment = socket.trySet(SOL_UDP, UDP_SEGMENT, 0);
        socket.trySet(SOL_UDP, UDP_GRO, 1);
        socket.askForReceiveBuffer(RECEIVE_BUFFER_BYTES);
        socket.askForSendBuffer(SEND_BUFFER_BYTES);
        binding.bind(port);
    }

    public static BulkSocket open(NetDevice device, boolean ipv4, int port) throws KernelException {
        int family = ipv4 ? IpAddresses.AF_INET : IpAddresses.AF_INET6;
        return Descriptor.socket("UDP", family, 0, socket -> new BulkSocket(socket, device, family, port));
    }

    public int descriptor() {
        return socket.number();
    }

    /**
     * Sends the buffer to a neighbor, cut into datagrams of {@code datagramBytes}. The buffer's position does not move.
     */
    public void send(InetAddress source, InetAddress to, ByteBuffer batch, int datagramBytes) throws KernelException {
        if (canSegment && batch.remaining() > datagramBytes) {
            byte[] size = Structs.memoryOf(Structs.allocate(2).putShort((short) datagramBytes));
            try {
                binding.send(source, to, port, batch, MessageBuffer.control(SOL_UDP, UDP_SEGMENT, size));
                return;
            } catch (KernelException failure) {
                // EIO means that the device cannot offload checksums, so GSO will never work. EINVAL and EMSGSIZE mean
                // that these datagrams exceed the MTU. In all three cases, send them one by one.
                canSegment = failure.errno() != Errno.EIO;
                if (canSegment && failure.errno() != Errno.EINVAL && failure.errno() != Errno.EMSGSIZE) {
                    throw failure;
                }
            }
        }
        for (int at = batch.position(); at < batch.limit(); at += datagramBytes) {
            binding.send(source, to, port, batch.slice(at, Math.min(datagramBytes, batch.limit() - at)));
        }
    }

    /** Appends the next batch, if there is one, to a buffer that must have room for 64 KB. */
    public Optional<Batch> receive(ByteBuffer into) throws KernelException {
        MessageBuffer transfer = MessageBuffer.ofThread();
        int size = transfer.receive(socket.number());
        if (size == -Errno.EAGAIN) {
            return Optional.empty();
        }
        if (size < 0) {
            throw new KernelException("receive data on " + interfaceName, -size);
        }
        transfer.appendData(size, into);
        return Optional.of(new Batch(
                binding.addressIn(transfer.sender()),
                binding.ttlOf(transfer),
                transfer.controlInt(SOL_UDP, UDP_GRO).orElse(size)));
    }

    @Override
    public void close() {
        socket.close();
    }
}
