package org.starmesh.daemon.server;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.starmesh.daemon.base.Workers;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;

/**
 * Sends the reports that grow with the mesh, to one client at a time and only as fast as it reads. However many
 * clients there are, memory holds one snapshot and one chunk of text, and the loop spends at most a fifth of its time
 * on snapshots.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A client that fails is closed, and nobody need hear of it.
final class LargeReports {
    static final int MAX_WAITING = 64;

    private static final int CHUNK_BYTES = 32 << 10;
    private static final int REST_PER_SNAPSHOT_TIME = 4;

    /** While others wait, a client may stall for this long, and for a further second with each megabyte it takes. */
    private static final long FAIR_STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long STALL_NANOS_PER_BYTE = 1000;
    private static final long LONGEST_STALL_NANOS = TimeUnit.SECONDS.toNanos(60);

    private record Taken(Snapshot.Detail detail, long startNanos, Snapshot snapshot) {}

    private final Snapshots snapshots;
    private final ThreadPoolExecutor worker = Workers.onDemand("reports", MAX_WAITING);
    private @Nullable Taken last;
    private long restUntilNanos = System.nanoTime();

    LargeReports(Snapshots snapshots) {
        this.snapshots = snapshots;
    }

    void send(Channel client, StatusReport report, Format format) {
        long askedNanos = System.nanoTime();
        try {
            worker.execute(() -> serve(client, report, format, askedNanos));
            Server.release(client);
        } catch (RejectedExecutionException full) {
            Replies.refuse(client, MAX_WAITING + " clients already wait for large reports");
        }
    }

    private void serve(Channel client, StatusReport report, Format format, long askedNanos) {
        try {
            Snapshot snapshot = snapshotSince(askedNanos, report.detail());
            if (snapshot == null) {
                Replies.refuse(client, Replies.NO_LOOP);
                return;
            }
            // The length goes first, and writing twice is cheaper than holding the text.
            ByteCounter length = new ByteCounter();
            report.write(snapshot, format, length);
            Replies.write(client, Request.OK + length.bytes + "\n");
            OutputStream out = new BufferedOutputStream(new Paced(client), CHUNK_BYTES);
            report.write(snapshot, format, out);
            out.flush();
            client.close();
        } catch (TooLarge tooLarge) {
            Replies.refuse(client, Request.TOO_LARGE);
        } catch (IOException | InterruptedException gone) {
            client.close();
        } catch (RuntimeException bug) {
            Replies.refuse(client, "internal error: " + bug);
        } finally {
            if (worker.getQueue().isEmpty()) {
                last = null;
            }
        }
    }

    /** One snapshot serves all who asked before it was taken. */
    private @Nullable Snapshot snapshotSince(long askedNanos, Snapshot.Detail detail) throws InterruptedException {
        if (last == null || last.detail() != detail || last.startNanos() - askedNanos < 0) {
            last = null;
            TimeUnit.NANOSECONDS.sleep(restUntilNanos - System.nanoTime());
            long startNanos = System.nanoTime();
            last = snapshots
                    .take(detail)
                    .map(snapshot -> new Taken(detail, startNanos, snapshot))
                    .orElse(null);
            long endNanos = System.nanoTime();
            restUntilNanos = endNanos + (last == null ? 0 : REST_PER_SNAPSHOT_TIME * (endNanos - startNanos));
        }
        return last == null ? null : last.snapshot();
    }

    private static class ByteCounter extends OutputStream {
        long bytes;

        @Override
        public void write(int one) throws IOException {
            write(new byte[] {(byte) one}, 0, 1);
        }

        @Override
        public void write(byte[] chunk, int offset, int length) throws IOException {
            bytes += length;
            if (bytes > Request.MAX_REPLY_BYTES) {
                throw new TooLarge();
            }
        }
    }

    private static final class TooLarge extends IOException {}

    /** Waits until the client has taken each chunk. */
    private final class Paced extends ByteCounter {
        private final Channel client;
        private long stalledNanos;

        Paced(Channel client) {
            this.client = client;
        }

        @Override
        public void write(byte[] chunk, int offset, int length) throws IOException {
            long startNanos = System.nanoTime();
            ChannelFuture sent = client.writeAndFlush(Unpooled.copiedBuffer(chunk, offset, length));
            while (!sent.awaitUninterruptibly(100)) {
                long waitedNanos = System.nanoTime() - startNanos;
                boolean unfair = stalledNanos + waitedNanos > FAIR_STALL_NANOS + bytes * STALL_NANOS_PER_BYTE;
                if (waitedNanos > LONGEST_STALL_NANOS
                        || (unfair && !worker.getQueue().isEmpty())) {
                    throw new IOException("the client does not read");
                }
            }
            if (!sent.isSuccess()) {
                throw new IOException("the client has gone", sent.cause());
            }
            stalledNanos += System.nanoTime() - startNanos;
            bytes += length;
        }
    }
}
