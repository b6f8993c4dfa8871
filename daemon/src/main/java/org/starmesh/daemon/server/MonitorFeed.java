package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Action;
import org.starmesh.daemon.base.Clock;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.MonitorEvent;
import org.starmesh.daemon.status.Naming;

/**
 * Streams events to the clients of {@code monitor}. The routing loop only adds each event to a bounded queue for each
 * client. The serving thread turns the events into text as fast as that client reads. A client that falls behind is
 * told how many events it missed, at the place of the gap.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write fails when the client has gone, which closes the channel.
public final class MonitorFeed implements AutoCloseable {
    static final int MAX_CLIENTS = 8;
    static final int MAX_WAITING_EVENTS = 10_000;

    private static final int BATCH_CHARS = 16 << 10;
    private static final long MAX_FLUSH_MILLIS = 500;

    private final Clock uptime = Clock.startingNow();
    private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();
    private final Naming naming;

    public MonitorFeed(Naming naming) {
        this.naming = naming;
    }

    /** The routing loop calls this. It never waits for a client. */
    public void publish(Action action) {
        if (!subscribers.isEmpty()) {
            MonitorEvent.of(uptime.nowMillis(), action, naming)
                    .ifPresent(event -> subscribers.forEach(subscriber -> subscriber.offer(event)));
        }
    }

    /** The serving thread calls this. No event is written before it returns to its event loop. */
    void attach(Connection<?> client, Format format) throws Unavailable {
        if (subscribers.size() >= MAX_CLIENTS) {
            throw new Unavailable(MAX_CLIENTS + " monitors are already attached");
        }
        Subscriber subscriber = new Subscriber(client, format);
        subscribers.add(subscriber);
        client.channel.closeFuture().addListener(closed -> subscribers.remove(subscriber));
        client.channel.pipeline().addLast(subscriber);
    }

    /** Waits briefly for the queued events to be written, so that clients see the routes go as the daemon stops. */
    @Override
    public void close() {
        long endMillis = uptime.nowMillis() + MAX_FLUSH_MILLIS;
        for (Subscriber subscriber : subscribers) {
            subscriber
                    .channel
                    .eventLoop()
                    .submit(() -> subscriber.client.runGuarded(subscriber::flush))
                    .awaitUninterruptibly(Math.max(0, endMillis - uptime.nowMillis()));
        }
    }

    private final class Subscriber extends ChannelInboundHandlerAdapter {
        private final Connection<?> client;
        private final Channel channel;
        private final Format format;
        private final Queue<MonitorEvent> waiting = new ArrayDeque<>();
        private long missed;

        /** Whether the serving thread will come back to the queue without being woken. */
        private boolean draining;

        Subscriber(Connection<?> client, Format format) {
            this.client = client;
            channel = client.channel;
            this.format = format;
        }

        void offer(MonitorEvent event) {
            synchronized (this) {
                // After one event is missed, all are until the queue is empty. That makes one gap, not thousands.
                if (missed > 0 || waiting.size() == MAX_WAITING_EVENTS) {
                    missed++;
                } else {
                    waiting.add(event);
                }
                if (draining) {
                    return;
                }
                draining = true;
            }
            try {
                channel.eventLoop().execute(() -> client.afterNextPoll(this::drain));
            } catch (RejectedExecutionException serverIsClosed) {
                subscribers.remove(this);
            }
        }

        private synchronized @Nullable MonitorEvent takeNext() {
            MonitorEvent event = waiting.poll();
            if (event == null && missed > 0) {
                event = new MonitorEvent.Missed(uptime.nowMillis(), missed);
                missed = 0;
            }
            draining = event != null;
            return event;
        }

        /** Writes one batch at a time, and lets the other clients have a turn in between. */
        private void drain() {
            if (channel.isWritable() && writeBatch() >= BATCH_CHARS) {
                client.afterNextPoll(this::drain);
            }
        }

        private void flush() {
            int written = BATCH_CHARS;
            while (channel.isWritable() && written >= BATCH_CHARS) {
                written = writeBatch();
            }
        }

        /** Returns the number of characters, which is below {@link #BATCH_CHARS} only if the queue is now empty. */
        private int writeBatch() {
            StringBuilder batch = new StringBuilder();
            MonitorEvent event;
            while (batch.length() < BATCH_CHARS && (event = takeNext()) != null) {
                batch.append(format == Format.JSON ? event.json() : event.text());
            }
            channel.writeAndFlush(Unpooled.wrappedBuffer(batch.toString().getBytes(UTF_8)));
            return batch.length();
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            if (channel.isWritable()) {
                client.afterNextPoll(this::drain);
            }
        }
    }
}
