package org.starmesh.lab.node;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.starmesh.text.input.JsonValue;

/** Talks to a daemon's control socket directly, because running a command would start a JVM for each request. */
public final class StatusClient {
    private StatusClient() {}

    /** Requests a report as JSON, and returns the connection with the reply unread. */
    public static SocketChannel send(MeshNode node, String report, String... arguments) throws IOException {
        SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(node.file("sock")));
        try {
            socket.write(StandardCharsets.UTF_8.encode(
                    ("starmesh/1 " + report + " json " + String.join(" ", arguments)).strip() + "\n"));
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    /** Returns the report, or nothing if no daemon listens or the daemon refuses. */
    public static Optional<JsonValue> ask(MeshNode node, String report, String... arguments) {
        try (SocketChannel socket = send(node, report, arguments)) {
            String reply = new String(Channels.newInputStream(socket).readAllBytes(), StandardCharsets.UTF_8);
            return reply.startsWith("ok ")
                    ? Optional.of(JsonValue.parse(reply.substring(reply.indexOf('\n'))))
                    : Optional.empty();
        } catch (IOException notListening) {
            return Optional.empty();
        }
    }
}
