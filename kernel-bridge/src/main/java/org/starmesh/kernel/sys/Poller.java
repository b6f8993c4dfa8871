package org.starmesh.kernel.sys;

import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Waits for descriptors with poll(2), in a way that another thread can interrupt. */
public final class Poller implements AutoCloseable {
    private static final int ENTRY_BYTES = 8;
    private static final short POLLIN = 1;

    private final EventFd wakeUps;

    private Poller(EventFd wakeUps) {
        this.wakeUps = wakeUps;
    }

    public static Poller open() throws KernelException {
        return new Poller(EventFd.open());
    }

    /**
     * Returns the descriptors that are readable, in error or closed; none after a timeout or a {@link #wakeUp}.
     *
     * @param timeoutMillis negative to wait for ever
     */
    public int[] await(int[] descriptors, int timeoutMillis) throws KernelException {
        int[] all = Arrays.copyOf(descriptors, descriptors.length + 1);
        all[descriptors.length] = wakeUps.descriptor();
        int[] ready = readable(all, timeoutMillis);
        if (ready.length == 0 || ready[ready.length - 1] != wakeUps.descriptor()) {
            return ready;
        }
        wakeUps.clear();
        return Arrays.copyOf(ready, ready.length - 1);
    }

    /** Ends the current wait, or else the next. Any thread may call it. */
    public void wakeUp() {
        wakeUps.signal();
    }

    public static int[] readable(int[] descriptors, int timeoutMillis) throws KernelException {
        ByteBuffer entries = Structs.allocate(ENTRY_BYTES * descriptors.length);
        for (int descriptor : descriptors) {
            entries.putInt(descriptor).putShort(POLLIN).putShort((short) 0);
        }
        long startNanos = System.nanoTime();
        int leftMillis = timeoutMillis;
        while (Libc.poll(Structs.memoryOf(entries), new NativeLong(descriptors.length), leftMillis) < 0) {
            if (Libc.errno() != Errno.EINTR) {
                throw new KernelException("wait for input", Libc.errno());
            }
            if (timeoutMillis > 0) {
                leftMillis = (int) Math.max(0, timeoutMillis - (System.nanoTime() - startNanos) / 1_000_000);
            }
        }
        int[] ready = new int[descriptors.length];
        int count = 0;
        for (int i = 0; i < descriptors.length; i++) {
            if (entries.getShort(ENTRY_BYTES * i + 6) != 0) {
                ready[count++] = descriptors[i];
            }
        }
        return Arrays.copyOf(ready, count);
    }

    @Override
    public void close() {
        wakeUps.close();
    }
}
