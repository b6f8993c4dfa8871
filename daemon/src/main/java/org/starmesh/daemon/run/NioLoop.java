package org.starmesh.daemon.run;

import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Poller;

/** For platforms where Netty's native library cannot load. NIO cannot watch a bare descriptor, so a thread polls it. */
final class NioLoop implements Loop {
    private final ManualIoEventLoop netty = new ManualIoEventLoop(Thread.currentThread(), NioIoHandler.newFactory());
    private final Poller poller = Poller.open();
    private final Semaphore mayPoll = new Semaphore(0);
    private final Thread watcher;
    private boolean polling;
    private volatile boolean closed;
    private volatile @Nullable KernelException failure;

    NioLoop(int descriptor) throws KernelException {
        watcher = new Thread(() -> watch(descriptor), "starmesh-poll");
        watcher.setDaemon(true);
        watcher.start();
    }

    @Override
    public void await(long timeoutMillis) throws KernelException {
        // The descriptor stays readable until the node has read it, so the watcher polls only while the loop waits.
        if (!polling) {
            polling = true;
            mayPoll.release();
        }
        netty.run(Loop.waitNanos(timeoutMillis));
        KernelException failed = failure;
        if (failed != null) {
            throw failed;
        }
    }

    private void watch(int descriptor) {
        while (!closed) {
            mayPoll.acquireUninterruptibly();
            try {
                poller.await(new int[] {descriptor}, -1);
            } catch (KernelException e) {
                failure = e;
            }
            netty.execute(() -> polling = false);
        }
    }

    @Override
    public void execute(Runnable task) {
        netty.execute(task);
    }

    @Override
    public void close() {
        closed = true;
        mayPoll.release();
        poller.wakeUp();
        try {
            watcher.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        poller.close();
    }
}
