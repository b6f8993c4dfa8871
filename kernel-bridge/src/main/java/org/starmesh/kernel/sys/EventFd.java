package org.starmesh.kernel.sys;

import com.sun.jna.NativeLong;

/** An eventfd(2): a descriptor that any thread can make readable, to wake a thread that is polling. */
public final class EventFd implements AutoCloseable {
    private final Descriptor event;

    private EventFd(Descriptor event) {
        this.event = event;
    }

    public static EventFd open() throws KernelException {
        return new EventFd(
                new Descriptor(Libc.check(Libc.eventfd(0, Libc.NONBLOCK | Libc.CLOEXEC), "open an eventfd")));
    }

    public int descriptor() {
        return event.number();
    }

    public synchronized void signal() {
        Libc.write(event.number(), Structs.allocate(8).putLong(1).array(), new NativeLong(8));
    }

    public void clear() {
        Libc.read(event.number(), new byte[8], new NativeLong(8));
    }

    @Override
    public synchronized void close() {
        event.close();
    }
}
