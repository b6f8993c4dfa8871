package org.starmesh.kernel.sys;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.NativeLong;

/** The sending end of systemd's notification protocol, sd_notify(3). It never blocks. */
public final class NotifySocket implements AutoCloseable {
    private static final short AF_UNIX = 1;
    private static final int MAX_NAME_BYTES = 108;

    private final Descriptor socket;
    private final byte[] address;

    private NotifySocket(Descriptor socket, byte[] address) {
        this.socket = socket;
        this.address = address;
    }

    /** Takes the value of NOTIFY_SOCKET: an absolute path, or an abstract name after an at sign. */
    public static NotifySocket open(String name) throws KernelException {
        byte[] text = name.getBytes(UTF_8);
        if (!(name.startsWith("/") || name.startsWith("@")) || text.length > MAX_NAME_BYTES) {
            throw new KernelException("use NOTIFY_SOCKET=" + name, Errno.EINVAL, "it is not a Unix socket's name");
        }
        if (name.startsWith("@")) {
            text[0] = 0;
        }
        byte[] address = Structs.memoryOf(
                Structs.allocate(2 + text.length).putShort(AF_UNIX).put(text));
        return Descriptor.socket("local", AF_UNIX, 0, socket -> new NotifySocket(socket, address));
    }

    /** Sends lines such as {@code READY=1}. */
    public void send(String lines) throws KernelException {
        byte[] text = lines.getBytes(UTF_8);
        Libc.check(
                Libc.sendto(socket.number(), text, new NativeLong(text.length), 0, address, address.length),
                "notify the service manager");
    }

    @Override
    public void close() {
        socket.close();
    }
}
