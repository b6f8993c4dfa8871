package org.starmesh.daemon.run;

import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** A Netty event loop, driven by the thread that opened it, that also wakes when one kernel descriptor is readable. */
public interface Loop extends Executor, AutoCloseable {
    static Loop open(int descriptor) throws IOException {
        return Epoll.isAvailable() ? new EpollLoop(descriptor) : new NioLoop(descriptor);
    }

    /** Waits for input, a task from another thread, or the time-out, and runs the tasks that have arrived. */
    void await(long timeoutMillis) throws IOException;

    @Override
    void close();

    /** Converts to Netty's time-outs, in which 0 means for ever and -1 means no wait. */
    static long waitNanos(long timeoutMillis) {
        return timeoutMillis <= 0 ? -1 : TimeUnit.MILLISECONDS.toNanos(Math.min(timeoutMillis, Integer.MAX_VALUE));
    }
}
