package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.Request;
import org.starmesh.text.Log;

/** The sending side of the control socket's protocol. Any thread may use it. */
@SuppressWarnings("FutureReturnValueIgnored")
public // A client that fails is closed, and nobody need hear of it.
final class Replies {
    public static final String NO_LOOP = "the routing loop does not answer";

    private Replies() {}

    static ChannelFuture write(Channel client, String text) {
        return client.writeAndFlush(Unpooled.wrappedBuffer(text.getBytes(UTF_8)));
    }

    /** Agrees to a request whose connection then stays open. */
    static ChannelFuture accept(Channel client) {
        return write(client, Request.OK + "0\n");
    }

    static void send(Channel client, Reply reply) {
        String header =
                (reply.ok() ? Request.OK : Request.FAILED) + reply.text().getBytes(UTF_8).length;
        write(client, header + "\n" + reply.text()).addListener(ChannelFutureListener.CLOSE);
    }

    static void refuse(Channel client, String reason) {
        write(client, Request.ERROR + Log.line(reason) + "\n").addListener(ChannelFutureListener.CLOSE);
    }
}
