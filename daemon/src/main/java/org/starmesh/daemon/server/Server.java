package org.starmesh.daemon.server;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.text.Log;

/**
 * Serves status clients on a Netty loop of their own, so that neither rendering nor a slow reader delays routing. That
 * loop, and the classes it needs, come into being with the first client.
 */
public final class Server implements AutoCloseable {
    static final int MAX_CLIENTS = 16;

    /** When every place is taken, the oldest client gives way once it has had this long. */
    private static final long FAIR_SHARE_MILLIS = 1000;

    private static final long READING_MILLIS = 10;
    private static final long DEADLINE_SECONDS = 60;
    private static final long PAUSE_AFTER_FAILURE_MILLIS = 1000;

    private record Client(Channel channel, long acceptedNanos) {}

    /** Apart, so that it is not loaded before the first client. */
    private static final class Marks {
        static final AttributeKey<Boolean> RELEASED = AttributeKey.valueOf("released");
    }

    private final Log log;
    private final List<Thread> acceptors = new ArrayList<>();
    private @Nullable EventLoop clientLoop;

    public Server(Log log) {
        this.log = log;
    }

    /** The client gives up its place and its deadline: whatever serves it from now on has limits of its own. */
    static void release(Channel client) {
        client.attr(Marks.RELEASED).set(true);
    }

    private static boolean holdsPlace(Channel client) {
        return client.isOpen() && !client.hasAttr(Marks.RELEASED);
    }

    /** {@code protocol} wraps an accepted connection in a channel with its handlers. */
    public void serve(String name, ServerSocketChannel listener, Function<SocketChannel, Channel> protocol) {
        Thread acceptor = new Thread(() -> acceptAll(name, listener, protocol), "starmesh-" + name);
        acceptor.setDaemon(true);
        acceptors.add(acceptor);
        acceptor.start();
    }

    private void acceptAll(String name, ServerSocketChannel listener, Function<SocketChannel, Channel> protocol) {
        Deque<Client> clients = new ArrayDeque<>();
        Throttle failures = new Throttle(1, Clock.startingNow(), log::warn);
        try {
            while (listener.isOpen()) {
                try {
                    acceptOne(listener, protocol, clients);
                } catch (ClosedChannelException stopped) {
                    return;
                } catch (IOException | RuntimeException failure) {
                    failures.log("cannot accept a " + name + " client: " + failure.getMessage());
                    Thread.sleep(PAUSE_AFTER_FAILURE_MILLIS);
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void acceptOne(
            ServerSocketChannel listener, Function<SocketChannel, Channel> protocol, Deque<Client> clients)
            throws IOException, InterruptedException {
        SocketChannel accepted = listener.accept();
        try {
            makeRoom(clients);
            clients.add(new Client(admit(protocol.apply(accepted)), System.nanoTime()));
        } catch (InterruptedException | RuntimeException failure) {
            accepted.close();
            throw failure;
        }
    }

    private static void makeRoom(Deque<Client> clients) throws InterruptedException {
        while (true) {
            clients.removeIf(client -> !holdsPlace(client.channel()));
            if (clients.size() < MAX_CLIENTS) {
                return;
            }
            Client oldest = clients.getFirst();
            if (since(oldest.acceptedNanos()) >= FAIR_SHARE_MILLIS) {
                // Its request may have waited for a busy clients' thread, which first gets time to read it.
                oldest.channel().eventLoop().submit(() -> {}).await();
                if (!oldest.channel().closeFuture().await(READING_MILLIS) && holdsPlace(oldest.channel())) {
                    oldest.channel().close().await();
                }
            } else {
                oldest.channel().closeFuture().await(READING_MILLIS);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A client that fails is closed, and nobody need hear of it.
    private Channel admit(Channel client) {
        EventLoop loop = clientLoop();
        loop.register(client);
        var deadline = loop.schedule(
                () -> {
                    if (holdsPlace(client)) {
                        client.close();
                    }
                },
                DEADLINE_SECONDS,
                TimeUnit.SECONDS);
        client.closeFuture().addListener(closed -> deadline.cancel(false));
        return client;
    }

    private synchronized EventLoop clientLoop() {
        if (clientLoop == null) {
            clientLoop = new SingleThreadIoEventLoop(
                    null, new DefaultThreadFactory("starmesh-clients", true), NioIoHandler.newFactory());
        }
        return clientLoop;
    }

    private static long since(long nanos) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Stopping does not wait for clients.
    public synchronized void close() {
        acceptors.forEach(Thread::interrupt);
        if (clientLoop != null) {
            clientLoop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
        }
    }
}
