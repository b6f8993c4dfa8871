package org.starmesh.daemon.run;

import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.FileDescriptor;

/** The loop for platforms where Netty's native library loads. The descriptor is added to Netty's own epoll set. */
final class EpollLoop implements Loop {
    private final ManualIoEventLoop netty = new ManualIoEventLoop(Thread.currentThread(), EpollIoHandler.newFactory());
    private final IoRegistration registration;

    /** This handle only ends Netty's wait. The node reads the descriptor, and closes it. */
    private record Input(FileDescriptor fd) implements EpollIoHandle {
        @Override
        public void handle(IoRegistration registration, IoEvent event) {}

        @Override
        public void close() {}
    }

    EpollLoop(int descriptor) {
        registration = netty.register(new Input(new FileDescriptor(descriptor)))
                .syncUninterruptibly()
                .getNow();
        registration.submit(EpollIoOps.EPOLLIN);
    }

    @Override
    public void await(long timeoutMillis) {
        netty.run(Loop.waitNanos(timeoutMillis));
    }

    @Override
    public void execute(Runnable task) {
        netty.execute(task);
    }

    @Override
    public void close() {
        registration.cancel();
    }
}
