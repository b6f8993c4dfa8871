package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.nio.channels.SocketChannel;

/** Serves GET /metrics and /health, one request to a connection. Nothing here can change the daemon. */
@SuppressWarnings("FutureReturnValueIgnored") // A client that fails is closed, and nobody need hear of it.
final class HttpHandler extends SimpleChannelInboundHandler<HttpRequest> {
    private final Snapshots snapshots;
    private boolean answered;

    private HttpHandler(Snapshots snapshots) {
        super(HttpRequest.class);
        this.snapshots = snapshots;
    }

    static Channel attach(SocketChannel client, Snapshots snapshots) {
        Channel channel = new NioSocketChannel(client);
        channel.pipeline().addLast(new HttpRequestDecoder(), new HttpResponseEncoder(), new HttpHandler(snapshots));
        return channel;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
        if (answered) {
            return;
        }
        answered = true;
        context.channel().config().setAutoRead(false);
        FullHttpResponse response = respond(request);
        context.writeAndFlush(
                        request.method().equals(HttpMethod.HEAD) ? response.replace(Unpooled.EMPTY_BUFFER) : response)
                .addListener(ChannelFutureListener.CLOSE);
    }

    private FullHttpResponse respond(HttpRequest request) {
        if (request.decoderResult().isFailure()) {
            return text(HttpResponseStatus.BAD_REQUEST, "The request is malformed or too large.\n");
        }
        if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            FullHttpResponse refusal = text(HttpResponseStatus.METHOD_NOT_ALLOWED, "This server is read-only.\n");
            refusal.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            return refusal;
        }
        if (request.uri().equals("/health") || request.uri().startsWith("/health?")) {
            return health();
        }
        if (!request.uri().equals("/metrics") && !request.uri().startsWith("/metrics?")) {
            return text(HttpResponseStatus.NOT_FOUND, "Try /metrics or /health.\n");
        }
        return snapshots
                .take(Snapshot.Detail.SUMMARY)
                .map(snapshot -> text(HttpResponseStatus.OK, Metrics.render(snapshot)))
                .orElseGet(() -> text(HttpResponseStatus.SERVICE_UNAVAILABLE, "The routing loop does not answer.\n"));
    }

    private FullHttpResponse health() {
        Health health = snapshots
                .take(Snapshot.Detail.SUMMARY)
                .map(Health::of)
                .orElse(new Health(false, "the routing loop does not answer"));
        return text(
                health.routing() ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE,
                health.summary() + "\n");
    }

    private static FullHttpResponse text(HttpResponseStatus status, String body) {
        byte[] bytes = body.getBytes(UTF_8);
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(bytes));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")
                .setInt(HttpHeaderNames.CONTENT_LENGTH, bytes.length)
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        return response;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!(cause instanceof IOException)) {
            context.fireExceptionCaught(cause);
        }
        context.close();
    }
}
