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

    /** Runs the tasks that other threads handed in. Returns once there was one, or input, or the time has passed. */
    void await(long timeoutMillis) throws IOException;

    @Override
    void close();

    /** In Netty's terms, where 0 means for ever and -1 not at all. */
    static long waitNanos(long timeoutMillis) {
        return timeoutMillis <= 0 ? -1 : TimeUnit.MILLISECONDS.toNanos(Math.min(timeoutMillis, Integer.MAX_VALUE));
    }
}
