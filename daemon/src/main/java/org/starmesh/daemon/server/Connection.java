package org.starmesh.daemon.server;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One client, from its request to the end of the reply. A subclass adds the protocol. All of it runs on the serving
 * thread, and none of it may block.
 *
 * @param <R> a request, as the channel's decoder passes it on
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write fails when the client has gone, which closes the channel.
public abstract class Connection<R> extends SimpleChannelInboundHandler<R> {
    private static final int CHUNK_BYTES = 16 << 10;

    /** A connection only moves down this list. Each move, and each chunk that the client takes, is progress. */
    private enum State {
        READING_REQUEST,
        AWAITING_ANSWER,
        SENDING_REPLY,
        /** Closed, or handed to a {@link MonitorFeed}. The listener's limits no longer count it. */
        RELEASED
    }

    protected final Channel channel;

    private final Connections connections;
    private State state = State.READING_REQUEST;
    private @Nullable Future<?> stallTimer;
    private @Nullable Future<?> answer;

    protected Connection(Class<R> requestType, Channel channel, Connections connections) {
        super(requestType);
        this.channel = channel;
        this.connections = connections;
    }

    /** Is called once. It must lead to {@link #send}, now or through {@link #whenReady}. */
    protected abstract void serve(R request);

    /** Tells the client why there is no answer, through {@link #send}. */
    protected abstract void refuse(Unavailable why);

    /** Runs the task once the serving thread has polled every socket. Call it on the serving thread. */
    final void afterNextPoll(Runnable task) {
        Server.afterNextPoll(channel.eventLoop(), () -> runGuarded(task));
    }

    /** Netty passes only a handler's exceptions to {@link #exceptionCaught}. Those of a task would be lost. */
    final void runGuarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | Error bug) {
            fail(bug);
        }
    }

    @Override
    public final void channelActive(ChannelHandlerContext context) {
        connections.makeRoom();
        progressTo(State.READING_REQUEST);
        channel.closeFuture().addListener(closed -> release());
    }

    @Override
    protected final void channelRead0(ChannelHandlerContext context, R request) {
        if (state == State.READING_REQUEST) {
            progressTo(State.AWAITING_ANSWER);
            serve(request);
        }
    }

    /** Passes the result to {@code reply} on the serving thread, or refuses if the job fails. */
    protected final <V> void whenReady(CompletableFuture<V> job, Consumer<V> reply) {
        answer = job;
        job.whenCompleteAsync(
                (result, failure) -> runGuarded(() -> {
                    if (state != State.AWAITING_ANSWER) {
                        return;
                    }
                    if (failure == null) {
                        reply.accept(result);
                    } else if (failure instanceof Unavailable why) {
                        refuse(why);
                    } else {
                        fail(failure);
                    }
                }),
                channel.eventLoop());
    }

    /** Sends the head, in the form that the channel's encoder takes, then the body, and closes the connection. */
    protected final void send(Object head, Body body) {
        progressTo(State.SENDING_REPLY);
        connections.hold(this, body);
        try {
            InputStream in = body.open();
            channel.closeFuture().addListener(closed -> in.close());
            channel.write(head);
            sendChunk(in, body.length());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** The next chunk follows when the socket has taken this one and the other clients have had a turn. */
    private void sendChunk(InputStream in, long remainingBytes) {
        byte[] chunk = new byte[(int) Math.min(CHUNK_BYTES, remainingBytes)];
        try {
            in.readNBytes(chunk, 0, chunk.length);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        ChannelFuture sent = channel.writeAndFlush(Unpooled.wrappedBuffer(chunk));
        sent.addListener(done -> {
            if (!sent.isSuccess()) {
                fail(sent.cause());
            } else if (chunk.length == remainingBytes) {
                channel.close();
            } else {
                afterNextPoll(() -> {
                    if (state == State.SENDING_REPLY) {
                        progressTo(State.SENDING_REPLY);
                        sendChunk(in, remainingBytes - chunk.length);
                    }
                });
            }
        });
    }

    private void progressTo(State next) {
        state = next;
        // Reading on would find the end of a client that has only closed its sending side, and cut its reply short.
        channel.config().setAutoRead(next == State.READING_REQUEST);
        connections.noteProgress(this, next == State.AWAITING_ANSWER);
        cancel(stallTimer);
        long seconds = connections.maxStall().toSeconds();
        stallTimer = channel.eventLoop()
                .schedule(
                        () -> runGuarded(() -> evict("there was no answer within " + seconds + " s")),
                        connections.maxStall().toNanos(),
                        TimeUnit.NANOSECONDS);
    }

    /** Closes the connection at once. A client that waits for its answer is told the reason. */
    final void evict(String reason) {
        try {
            if (state == State.AWAITING_ANSWER) {
                giveUp(reason);
            }
        } finally {
            release();
            channel.close();
        }
    }

    /** Like {@link #refuse}, but the job may still run. */
    protected void giveUp(String reason) {
        refuse(new Unavailable(reason));
    }

    /** Takes the connection out of the listener's limits, and drops what it waited for. */
    final void release() {
        state = State.RELEASED;
        connections.remove(this);
        cancel(stallTimer);
        cancel(answer);
    }

    private static void cancel(@Nullable Future<?> future) {
        if (future != null) {
            future.cancel(false);
        }
    }

    /** Refuses a request that the decoder cannot read. Like all input, it is ignored if it follows the request. */
    protected final void rejectInput(Unavailable why) {
        if (state == State.READING_REQUEST) {
            refuse(why);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(cause);
    }

    /** An I/O error only means that the client has gone. Anything else is a bug. */
    private void fail(Throwable cause) {
        if (cause instanceof IOException) {
            channel.close();
            return;
        }
        connections.errors().report(cause);
        if (state == State.READING_REQUEST || state == State.AWAITING_ANSWER) {
            refuse(Unavailable.afterInternalError());
        } else {
            channel.close();
        }
    }
}
