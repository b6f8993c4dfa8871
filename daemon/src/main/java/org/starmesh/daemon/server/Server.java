package org.starmesh.daemon.server;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * Accepts clients and hands them to the serving thread. That thread and a listener's {@link Service} are made for the
 * first client, so a daemon that nobody asks pays for neither.
 */
public final class Server implements AutoCloseable {
    /** Accepting fails when descriptors run out, and would fail again at once. */
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 1000;

    private final Log log;
    private final Connections.Limits limits;
    private final List<Thread> acceptors = new ArrayList<>();
    private @Nullable EventLoop servingThread;
    private volatile boolean closed;

    public Server(Log log) {
        this(log, Connections.Limits.DEFAULT);
    }

    Server(Log log, Connections.Limits limits) {
        this.log = log;
        this.limits = limits;
    }

    public synchronized void serve(String name, ServerSocketChannel listener, Supplier<Service> service) {
        Thread acceptor = new Thread(new Acceptor(name, listener, service), "starmesh-" + name);
        acceptor.setDaemon(true);
        acceptors.add(acceptor);
        acceptor.start();
    }

    private synchronized EventLoop servingThread() throws ClosedChannelException {
        if (closed) {
            throw new ClosedChannelException();
        }
        if (servingThread == null) {
            servingThread = new SingleThreadIoEventLoop(
                    null, new DefaultThreadFactory("starmesh-clients", true), NioIoHandler.newFactory());
        }
        return servingThread;
    }

    /**
     * Runs the task once the serving thread has polled every socket. Call it on that thread. Netty runs the tasks from
     * {@code execute} until none is left, but looks for due timers only once after each poll.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The callers' tasks throw nothing.
    static void afterNextPoll(EventLoop servingThread, Runnable task) {
        servingThread.schedule(task, 0, TimeUnit.NANOSECONDS);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Stopping does not wait for clients.
    public synchronized void close() {
        closed = true;
        acceptors.forEach(Thread::interrupt);
        if (servingThread != null) {
            servingThread.shutdownGracefully(0, 0, TimeUnit.SECONDS);
        }
    }

    private final class Acceptor implements Runnable {
        private final String name;
        private final ServerSocketChannel listener;
        private final Supplier<Service> serviceFactory;
        private final Throttle warnings = new Throttle(1, Clock.startingNow(), log::warn);
        private final InternalErrors errors = new InternalErrors(log);
        private final Connections connections = new Connections(limits, errors);
        private @Nullable Service service;

        Acceptor(String name, ServerSocketChannel listener, Supplier<Service> serviceFactory) {
            this.name = name;
            this.listener = listener;
            this.serviceFactory = serviceFactory;
        }

        @Override
        public void run() {
            try {
                while (listener.isOpen()) {
                    try {
                        acceptOne();
                    } catch (ClosedChannelException stopped) {
                        return;
                    } catch (IOException failure) {
                        warnings.log("cannot accept a " + name + " client: " + Failure.reason(failure));
                        Thread.sleep(PAUSE_AFTER_FAILURE_MILLIS);
                    } catch (RuntimeException | Error bug) {
                        if (!closed) {
                            errors.report(bug);
                        }
                    }
                }
            } catch (InterruptedException stopped) {
                Thread.currentThread().interrupt();
            }
        }

        private void acceptOne() throws IOException, InterruptedException {
            SocketChannel client = listener.accept();
            try {
                if (service == null) {
                    service = serviceFactory.get();
                }
                handOver(service.open(client, connections));
            } catch (IOException | InterruptedException | RuntimeException | Error failure) {
                client.close();
                throw failure;
            }
        }

        /**
         * Returns once the serving thread has polled the new socket. Otherwise a burst of clients could push out the
         * first of them, as silent, before its request had been read.
         */
        private void handOver(Channel client) throws IOException, InterruptedException {
            EventLoop loop = servingThread();
            CountDownLatch polled = new CountDownLatch(1);
            ChannelFuture registered =
                    loop.register(client).addListener(done -> afterNextPoll(loop, polled::countDown));
            polled.await();
            // Throws the cause if the registration failed.
            registered.sync();
        }
    }
}
