package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;

/** A connection to the control socket or the HTTP port that reads only when a test tells it to. */
public final class Client implements AutoCloseable {
    private final SocketChannel channel;
    private final ByteArrayOutputStream received = new ByteArrayOutputStream();

    /** Sends the text, which may be nothing or part of a request. */
    public Client(SocketAddress server, String text) throws IOException {
        channel = SocketChannel.open(server);
        channel.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
    }

    public static String get(String path) {
        return "GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
    }

    /** Reads without waiting. Returns the number of bytes, which is at most 1, or -1 if the server has hung up. */
    public int poll() throws IOException {
        ByteBuffer next = ByteBuffer.allocate(1);
        channel.configureBlocking(false);
        int count = channel.read(next);
        channel.configureBlocking(true);
        received.write(next.array(), 0, next.position());
        return count;
    }

    /** Waits until the reply has begun to arrive. */
    public Client awaitFirstByte() throws IOException {
        received.writeBytes(Channels.newInputStream(channel).readNBytes(1));
        return this;
    }

    /** Returns all that the server has sent, once it has hung up. */
    public String readToEnd() throws IOException {
        received.writeBytes(Channels.newInputStream(channel).readAllBytes());
        return received.toString(UTF_8);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
