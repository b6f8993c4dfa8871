package org.starmesh.daemon.server;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.daemon.report.MonitorEvent;

/**
 * Streams events to {@code monitor} clients. The loop only adds to a bounded queue for each; the text is made on the
 * clients' thread, as fast as each reads. One that falls behind is told how many events it missed, and where.
 */
@SuppressWarnings("FutureReturnValueIgnored")
public // A client that fails is closed, and nobody need hear of it.
final class MonitorFeed implements AutoCloseable {
    static final int MAX_CLIENTS = 8;
    static final int MAX_WAITING_EVENTS = 10_000;

    private static final int BATCH_CHARS = 16 << 10;
    private static final long LAST_WORDS_MILLIS = 500;

    private final long startNanos = System.nanoTime();
    private final List<Reader> readers = new CopyOnWriteArrayList<>();

    /** For the loop. It never waits for a client. */
    public void publish(Action action) {
        if (!readers.isEmpty()) {
            MonitorEvent event = new MonitorEvent.Happened(uptimeMillis(), action);
            readers.forEach(reader -> reader.offer(event));
        }
    }

    /** For the clients' thread. */
    void attach(Channel client, boolean json) {
        if (readers.size() >= MAX_CLIENTS) {
            Replies.refuse(client, MAX_CLIENTS + " monitors are already attached");
            return;
        }
        Reader reader = new Reader(client, json);
        readers.add(reader);
        client.closeFuture().addListener(closed -> readers.remove(reader));
        client.pipeline().addLast(reader);
        // Only reading shows that the client of a quiet mesh has left.
        client.config().setAutoRead(true);
        Server.release(client);
        Replies.accept(client);
    }

    private long uptimeMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    /** Gives the events of the daemon's end a moment to leave. */
    @Override
    public void close() {
        long endMillis = uptimeMillis() + LAST_WORDS_MILLIS;
        for (Reader reader : readers) {
            reader.client
                    .eventLoop()
                    .submit(reader::drain)
                    .awaitUninterruptibly(Math.max(0, endMillis - uptimeMillis()));
        }
    }

    private final class Reader extends ChannelInboundHandlerAdapter {
        private final Channel client;
        private final boolean json;
        private final Queue<MonitorEvent> waiting = new ArrayDeque<>();
        private long missed;
        private boolean awake;

        Reader(Channel client, boolean json) {
            this.client = client;
            this.json = json;
        }

        /** Once one event is missed, so are all until the queue is empty: that makes one gap, not thousands. */
        synchronized void offer(MonitorEvent event) {
            if (missed > 0 || waiting.size() == MAX_WAITING_EVENTS) {
                missed++;
            } else {
                waiting.add(event);
            }
            if (!awake) {
                awake = true;
                try {
                    client.eventLoop().execute(this::drain);
                } catch (RejectedExecutionException serverIsClosed) {
                    readers.remove(this);
                }
            }
        }

        private synchronized @Nullable MonitorEvent next() {
            MonitorEvent event = waiting.poll();
            if (event == null && missed > 0) {
                event = new MonitorEvent.Missed(uptimeMillis(), missed);
                missed = 0;
            }
            awake = event != null;
            return event;
        }

        void drain() {
            while (client.isWritable()) {
                StringBuilder batch = new StringBuilder();
                MonitorEvent event;
                while (batch.length() < BATCH_CHARS && (event = next()) != null) {
                    batch.append(json ? event.json() : event.text());
                }
                if (batch.isEmpty()) {
                    return;
                }
                Replies.write(client, batch.toString());
            }
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            if (client.isWritable()) {
                context.executor().execute(this::drain);
            }
        }
    }
}
