package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.netty.handler.codec.LineBasedFrameDecoder;
import java.io.IOException;
import java.nio.channels.SocketChannel;

/** Answers one {@link Query} and hangs up. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that fails is closed, and nobody need hear of it.
final class ControlHandler extends SimpleChannelInboundHandler<ByteBuf> {
    private final Snapshots snapshots;
    private boolean answered;

    private ControlHandler(Snapshots snapshots) {
        super(ByteBuf.class);
        this.snapshots = snapshots;
    }

    static Channel attach(SocketChannel client, Snapshots snapshots) {
        Channel channel = new NioDomainSocketChannel(client);
        channel.pipeline()
                .addLast(new LineBasedFrameDecoder(Query.MAX_BYTES, true, true), new ControlHandler(snapshots));
        return channel;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf line) {
        if (answered) {
            return;
        }
        Query query = Query.parse(line.toString(UTF_8)).orElse(null);
        if (query == null) {
            refuse(context, "the request is not one that starmesh " + Names.version() + " knows");
            return;
        }
        snapshots
                .take(query.report().detail())
                .map(query::answer)
                .ifPresentOrElse(
                        body -> reply(context, Query.OK + body.length, body),
                        () -> refuse(context, "the routing loop does not answer"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (answered || cause instanceof IOException) {
            context.close();
        } else {
            refuse(context, String.valueOf(cause.getMessage()));
        }
    }

    private void refuse(ChannelHandlerContext context, String reason) {
        reply(context, Query.ERROR + Log.printable(reason), new byte[0]);
    }

    private void reply(ChannelHandlerContext context, String header, byte[] body) {
        answered = true;
        // Not reading on keeps a client that has closed its sending side from being cut off in mid-reply.
        context.channel().config().setAutoRead(false);
        context.write(Unpooled.wrappedBuffer((header + "\n").getBytes(UTF_8)));
        context.writeAndFlush(Unpooled.wrappedBuffer(body)).addListener(ChannelFutureListener.CLOSE);
    }
}
