package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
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

/** Asks a running daemon one question. */
final class ControlClient {
    private static final long PATIENCE_MILLIS = 15_000;
    private static final int MAX_REPLY_BYTES = 64 << 20;

    private ControlClient() {}

    static String ask(Path socket, Query query) throws Failure {
        ControlSocket.requireShortEnough(socket);
        try (SocketChannel channel = SocketChannel.open(StandardProtocolFamily.UNIX)) {
            channel.configureBlocking(false);
            connect(channel, socket);
            channel.write(ByteBuffer.wrap(query.line().getBytes(UTF_8)));
            return body(readAll(channel));
        } catch (IOException failure) {
            throw new Failure("get an answer from the daemon at " + socket, failure, "see its log, or restart it");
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
                throw new Failure(
                        "no daemon is running at " + socket,
                        "start one with 'starmesh run IFACE', or name its socket with --socket");
            }
            throw failure;
        }
    }

    private static byte[] readAll(SocketChannel channel) throws IOException {
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        ByteBuffer chunk = ByteBuffer.allocate(1 << 16);
        try (Selector selector = Selector.open()) {
            channel.register(selector, SelectionKey.OP_READ);
            while (channel.read(chunk.clear()) >= 0) {
                reply.write(chunk.array(), 0, chunk.position());
                if (reply.size() > MAX_REPLY_BYTES) {
                    throw new IOException("the reply is larger than " + (MAX_REPLY_BYTES >> 20) + " MB");
                }
                selector.selectedKeys().clear();
                if (selector.select(PATIENCE_MILLIS) == 0) {
                    throw new IOException("it was silent for " + PATIENCE_MILLIS / 1000 + " s");
                }
            }
        }
        return reply.toByteArray();
    }

    private static String body(byte[] reply) throws IOException {
        String text = new String(reply, UTF_8);
        int end = text.indexOf('\n');
        String header = text.substring(0, Math.max(0, end));
        if (header.startsWith(Query.ERROR)) {
            throw new IOException(header.substring(Query.ERROR.length()));
        }
        if (!header.equals(Query.OK + (reply.length - end - 1))) {
            throw new IOException("the reply is cut short, or is not from starmesh");
        }
        return text.substring(end + 1);
    }
}
