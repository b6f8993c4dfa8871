package org.starmesh.kernel.sys;

import java.nio.charset.StandardCharsets;

/**
 * A lock that only one process in a network namespace can hold. It is the name of an abstract Unix socket, so the
 * kernel releases it however the process ends.
 */
public final class NamespaceLock implements AutoCloseable {
    private static final short AF_UNIX = 1;

    private final Descriptor socket;

    private NamespaceLock(Descriptor socket) {
        this.socket = socket;
    }

    /** Fails with {@link Errno#EADDRINUSE} if it is held. {@code ss -xp} shows it as an abstract socket. */
    public static NamespaceLock take(String name) throws KernelException {
        byte[] text = name.getBytes(StandardCharsets.UTF_8);
        byte[] address =
                Structs.allocate(3 + text.length).putShort(AF_UNIX).put(3, text).array();
        return Descriptor.socket("local", AF_UNIX, 0, socket -> {
            socket.bind(address, "take the lock @" + name);
            return new NamespaceLock(socket);
        });
    }

    @Override
    public void close() {
        socket.close();
    }
}
