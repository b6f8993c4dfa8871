package org.starmesh.daemon.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.BindException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.daemon.base.SocketPaths;
import org.starmesh.text.Failure;

/** Asks a running daemon one question. */
public final class ControlClient {
    /** Longer than a daemon may take to stop, or to get through a queue of stalled readers. */
    private static final long PATIENCE_MILLIS = 60_000;

    private static final long FOR_EVER = 0;
    private static final int MAX_HEADER_BYTES = 4096;
    private static final String NOT_A_REPLY = "the reply is cut short, or is not from starmesh";

    /** Nothing listens at the socket. */
    public static final class NoDaemon extends Failure {
        private NoDaemon(Path socket) {
            super(
                    "no daemon is running at " + socket,
                    "start one with 'starmesh run IFACE', or name its socket with --socket");
        }
    }

    private interface Exchange<T> {
        T run(ControlClient client) throws IOException;
    }

    private final SocketChannel channel;
    private final Selector selector;
    private final ByteBuffer chunk = ByteBuffer.allocate(1 << 16).flip();

    private ControlClient(SocketChannel channel, Selector selector) {
        this.channel = channel;
        this.selector = selector;
    }

    public static String ask(Path socket, Request query) throws Failure {
        return request(socket, query).text();
    }

    /** Returns once the daemon has hung up, which after a request to stop is when it has gone. */
    public static Reply request(Path socket, Request query) throws Failure {
        return exchange(socket, query, client -> {
            Reply reply = client.reply();
            if (client.fill(PATIENCE_MILLIS)) {
                // A daemon that fails to stop sends an error line after its ok, and reading it throws that error.
                client.reply();
                throw new IOException(NOT_A_REPLY);
            }
            return reply;
        });
    }

    /** Copies what follows the reply until the daemon hangs up, and then returns true; or until the output fails. */
    public static boolean follow(Path socket, Request query, Runnable accepted, PrintStream out) throws Failure {
        return exchange(socket, query, client -> {
            client.reply();
            accepted.run();
            while (!out.checkError() && client.fill(FOR_EVER)) {
                byte[] bytes = new byte[client.chunk.remaining()];
                client.chunk.get(bytes);
                out.writeBytes(bytes);
            }
            return !out.checkError();
        });
    }

    private static <T> T exchange(Path socket, Request query, Exchange<T> exchange) throws Failure {
        SocketPaths.requireShortEnough(socket);
        try (SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
                Selector selector = Selector.open()) {
            channel.configureBlocking(false);
            connect(channel, socket);
            channel.write(ByteBuffer.wrap(query.line().getBytes(UTF_8)));
            channel.register(selector, SelectionKey.OP_READ);
            return exchange.run(new ControlClient(channel, selector));
        } catch (IOException failure) {
            throw new Failure("get an answer from the daemon at " + socket, failure, "try again, or see its log");
        }
    }

    private static void connect(SocketChannel channel, Path socket) throws Failure, IOException {
        try {
            channel.connect(UnixDomainSocketAddress.of(socket));
        } catch (IOException failure) {
            // The JDK reports EACCES as a BindException.
            if (failure instanceof BindException) {
                throw new Failure("open " + socket, failure, "run this as the daemon's user (sudo)");
            }
            if (failure instanceof ConnectException || !Files.exists(socket)) {
                throw new NoDaemon(socket);
            }
            throw failure;
        }
    }

    private Reply reply() throws IOException {
        String header = header();
        if (header.startsWith(Request.ERROR)) {
            throw new IOException(header.substring(Request.ERROR.length()));
        }
        Matcher parts = Pattern.compile("(" + Request.OK + "|" + Request.FAILED + ")(\\d{1,18})")
                .matcher(header);
        if (!parts.matches()) {
            throw new IOException(NOT_A_REPLY);
        }
        if (Long.parseLong(parts.group(2)) > Request.MAX_REPLY_BYTES) {
            throw new IOException(Request.TOO_LARGE);
        }
        // All of it is taken before any is printed, so that a pager does not make this a slow client.
        ByteBuffer body = ByteBuffer.allocate(Integer.parseInt(parts.group(2)));
        while (body.hasRemaining()) {
            requireMore();
            int length = Math.min(chunk.remaining(), body.remaining());
            body.put(chunk.array(), chunk.position(), length);
            chunk.position(chunk.position() + length);
        }
        return new Reply(parts.group(1).equals(Request.OK), new String(body.array(), UTF_8));
    }

    private String header() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        while (line.size() < MAX_HEADER_BYTES) {
            requireMore();
            byte next = chunk.get();
            if (next == '\n') {
                return line.toString(UTF_8);
            }
            line.write(next);
        }
        throw new IOException(NOT_A_REPLY);
    }

    private void requireMore() throws IOException {
        if (!fill(PATIENCE_MILLIS)) {
            throw new IOException(NOT_A_REPLY);
        }
    }

    /** Leaves something in the chunk, or returns false at the end. */
    private boolean fill(long patienceMillis) throws IOException {
        while (!chunk.hasRemaining()) {
            selector.selectedKeys().clear();
            if (selector.select(patienceMillis) == 0 && patienceMillis != FOR_EVER) {
                throw new IOException("it was silent for " + patienceMillis / 1000 + " s");
            }
            int count = channel.read(chunk.clear());
            chunk.flip();
            if (count < 0) {
                return false;
            }
        }
        return true;
    }
}
