package org.starmesh.lab.traffic;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import org.starmesh.lab.machine.Syscalls;

/**
 * A UDP socket that sends numbered packets and tells how many hops each took. The JDK's sockets cannot read a received
 * TTL.
 */
public final class FlowSocket implements AutoCloseable {
    public static final int INITIAL_TTL = 64;

    private static final int DEFAULT_PAYLOAD_BYTES = 64;
    private static final short AF_INET = 2;
    private static final int SOCK_DGRAM = 2;
    private static final int SOL_IP = 0;
    private static final int IP_TTL = 2;
    private static final int IP_RECVTTL = 12;
    private static final int SOL_SOCKET = 1;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int BUFFER_BYTES = 8 << 20;
    private static final long WORD = Native.POINTER_SIZE;

    record Arrival(int number, int hops) {}

    private final int fd;
    private final int port;
    private final Memory header = new Memory(7 * WORD);
    private final Memory vector = new Memory(2 * WORD);
    private final int payloadBytes;
    private final Memory payload;
    private final Memory control = new Memory(64);

    /** Opens in the calling thread's namespace. */
    FlowSocket(int port) {
        this(port, port, DEFAULT_PAYLOAD_BYTES);
    }

    /** Binds to {@code ownPort}, or to any port if that is 0, and sends to {@code port}. */
    FlowSocket(int ownPort, int port, int payloadBytes) {
        this.port = port;
        this.payloadBytes = payloadBytes;
        payload = new Memory(payloadBytes);
        fd = Syscalls.socket(AF_INET, SOCK_DGRAM | Syscalls.O_CLOEXEC, 0);
        option(SOL_IP, IP_TTL, INITIAL_TTL);
        option(SOL_IP, IP_RECVTTL, 1);
        // Packets that wait for ARP on a dead link count against the buffer. It is large, so that they do not block the
        // node's other flows.
        option(SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_BYTES);
        option(SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_BYTES);
        byte[] any = socketAddress("0.0.0.0", ownPort);
        Syscalls.bind(fd, any, any.length);

        // struct iovec and struct msghdr, every field of which takes one word.
        vector.setPointer(0, payload);
        vector.setNativeLong(WORD, new NativeLong(payloadBytes));
        header.clear();
        header.setPointer(2 * WORD, vector);
        header.setNativeLong(3 * WORD, new NativeLong(1));
        header.setPointer(4 * WORD, control);
    }

    int fd() {
        return fd;
    }

    /** Ignores errors: a packet that finds no route simply counts as lost. */
    void send(int number, String address) {
        byte[] packet = ByteBuffer.allocate(payloadBytes)
                .order(ByteOrder.nativeOrder())
                .putInt(number)
                .array();
        byte[] to = socketAddress(address, port);
        Syscalls.sendto(fd, packet, new NativeLong(packet.length), MSG_DONTWAIT, to, to.length);
    }

    Optional<Arrival> receive() {
        header.setNativeLong(5 * WORD, new NativeLong(control.size()));
        if (Syscalls.recvmsg(fd, header, MSG_DONTWAIT).longValue() != payloadBytes) {
            return Optional.empty();
        }
        // The only control message is the TTL, after a header of a word and two ints.
        int ttl = control.getInt(WORD + 2L * Integer.BYTES);
        return Optional.of(new Arrival(payload.getInt(0), INITIAL_TTL - ttl + 1));
    }

    @Override
    public void close() {
        Syscalls.close(fd);
    }

    private void option(int level, int name, int value) {
        Syscalls.setsockopt(fd, level, name, new int[] {value}, Integer.BYTES);
    }

    private static byte[] socketAddress(String dotted, int port) {
        ByteBuffer address =
                ByteBuffer.allocate(16).order(ByteOrder.nativeOrder()).putShort(AF_INET);
        address.order(ByteOrder.BIG_ENDIAN).putShort((short) port);
        for (String octet : dotted.split("\\.", -1)) {
            address.put((byte) Integer.parseInt(octet));
        }
        return address.array();
    }
}
