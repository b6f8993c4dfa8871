package org.starmesh.kernel.sys;

import com.sun.jna.Platform;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * An epoll set: one descriptor that is readable while any of its members is. Closing a member removes it from the set.
 */
public final class DescriptorSet implements AutoCloseable {
    private static final int EPOLLIN = 1;
    private static final int EPOLL_CTL_ADD = 1;
    private static final int MAX_READY = 32;

    /** A struct epoll_event is packed on x86, and has padding before its data elsewhere. */
    private static final int DATA_OFFSET = Platform.isIntel() ? 4 : 8;

    private static final int EVENT_BYTES = DATA_OFFSET + 8;

    private final Descriptor epoll;
    private final ByteBuffer events = Structs.allocate(MAX_READY * EVENT_BYTES);

    private DescriptorSet(Descriptor epoll) {
        this.epoll = epoll;
    }

    public static DescriptorSet open() throws KernelException {
        return new DescriptorSet(new Descriptor(Libc.check(Libc.epoll_create1(Libc.CLOEXEC), "open an epoll set")));
    }

    public int descriptor() {
        return epoll.number();
    }

    public void add(int descriptor) throws KernelException {
        byte[] event = Structs.allocate(EVENT_BYTES)
                .putInt(0, EPOLLIN)
                .putInt(DATA_OFFSET, descriptor)
                .array();
        Libc.check(Libc.epoll_ctl(epoll.number(), EPOLL_CTL_ADD, descriptor, event), "watch a descriptor");
    }

    /** For a socket that was just opened: it is closed if it cannot be added, so that none stays open but unread. */
    public void addOrClose(int descriptor, Runnable close) throws KernelException {
        try {
            add(descriptor);
        } catch (KernelException failure) {
            close.run();
            throw failure;
        }
    }

    /**
     * Up to 32 of the members that are readable now. If there are more, later calls return the others in turn. Never
     * blocks.
     */
    public int[] ready() throws KernelException {
        int[] ready = new int
                [Libc.check(Libc.epoll_wait(epoll.number(), Structs.memoryOf(events), MAX_READY, 0), "poll for input")];
        Arrays.setAll(ready, i -> events.getInt(i * EVENT_BYTES + DATA_OFFSET));
        return ready;
    }

    @Override
    public void close() {
        epoll.close();
    }
}
