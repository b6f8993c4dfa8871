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

/** Sends one request to a running daemon, and reads the reply. */
public final class ControlClient {
    /** Longer than a daemon may take to stop, or to report that its routing loop does not answer. */
    private static final long TIMEOUT_MILLIS = 60_000;

    private static final long NO_TIMEOUT = 0;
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

    public static String ask(Path socket, Request request) throws Failure {
        return request(socket, request).text();
    }

    /** Returns once the daemon has closed the connection. After a request to stop, that means that it has exited. */
    public static Reply request(Path socket, Request request) throws Failure {
        return exchange(socket, request, client -> {
            Reply reply = client.reply();
            if (client.fill(TIMEOUT_MILLIS)) {
                // A daemon that fails to stop sends an error line after its ok, and reading it throws that error.
                client.reply();
                throw new IOException(NOT_A_REPLY);
            }
            return reply;
        });
    }

    /** Copies the stream that follows the reply. Returns true when the daemon ends it, and false if the output fails. */
    public static boolean follow(Path socket, Request request, Runnable accepted, PrintStream out) throws Failure {
        return exchange(socket, request, client -> {
            client.reply();
            accepted.run();
            while (!out.checkError() && client.fill(NO_TIMEOUT)) {
                byte[] bytes = new byte[client.chunk.remaining()];
                client.chunk.get(bytes);
                out.writeBytes(bytes);
            }
            return !out.checkError();
        });
    }

    private static <T> T exchange(Path socket, Request request, Exchange<T> exchange) throws Failure {
        SocketPaths.requireShortEnough(socket);
        try (SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX);
                Selector selector = Selector.open()) {
            channel.configureBlocking(false);
            connect(channel, socket);
            channel.write(ByteBuffer.wrap(request.line().getBytes(UTF_8)));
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
        // The whole reply is read before any is printed. Otherwise a pager could stall us until the daemon hangs up.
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
        if (!fill(TIMEOUT_MILLIS)) {
            throw new IOException(NOT_A_REPLY);
        }
    }

    /** Waits until the chunk has unread bytes. Returns false if the daemon closes the connection first. */
    private boolean fill(long timeoutMillis) throws IOException {
        while (!chunk.hasRemaining()) {
            selector.selectedKeys().clear();
            if (selector.select(timeoutMillis) == 0 && timeoutMillis != NO_TIMEOUT) {
                throw new IOException("it was silent for " + timeoutMillis / 1000 + " s");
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
