package org.starmesh.daemon.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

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
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.starmesh.daemon.status.Health;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;

/** Serves the map, its data, /metrics and /health, one request to a connection. Nothing here can change the daemon. */
@SuppressWarnings("FutureReturnValueIgnored")
public // A client that fails is closed, and nobody need hear of it.
final class HttpConnection extends SimpleChannelInboundHandler<HttpRequest> {
    private final Snapshots snapshots;
    private final MapReports maps;
    private boolean answered;

    private HttpConnection(Snapshots snapshots, MapReports maps) {
        super(HttpRequest.class);
        this.snapshots = snapshots;
        this.maps = maps;
    }

    public static Channel attach(SocketChannel client, Snapshots snapshots, MapReports maps) {
        Channel channel = new NioSocketChannel(client);
        channel.pipeline()
                .addLast(new HttpRequestDecoder(), new HttpResponseEncoder(), new HttpConnection(snapshots, maps));
        return channel;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
        if (answered) {
            return;
        }
        answered = true;
        context.channel().config().setAutoRead(false);
        boolean headOnly = request.method().equals(HttpMethod.HEAD);
        respond(request)
                .exceptionally(bug -> text(HttpResponseStatus.INTERNAL_SERVER_ERROR, "Internal error: " + bug + "\n"))
                .thenAccept(
                        response -> context.writeAndFlush(headOnly ? response.replace(Unpooled.EMPTY_BUFFER) : response)
                                .addListener(ChannelFutureListener.CLOSE));
    }

    private CompletableFuture<FullHttpResponse> respond(HttpRequest request) {
        if (request.decoderResult().isFailure()) {
            return completedFuture(text(HttpResponseStatus.BAD_REQUEST, "The request is malformed or too large.\n"));
        }
        if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
            FullHttpResponse refusal = text(HttpResponseStatus.METHOD_NOT_ALLOWED, "This server is read-only.\n");
            refusal.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            return completedFuture(refusal);
        }
        return switch (request.uri().split("\\?", 2)[0]) {
            case "/" -> completedFuture(page(acceptsGzip(request)));
            case "/map.json" -> mapData(acceptsGzip(request));
            case "/metrics" -> completedFuture(metrics());
            case "/health" -> completedFuture(health());
            default -> completedFuture(text(HttpResponseStatus.NOT_FOUND, "Try / for the map, /metrics or /health.\n"));
        };
    }

    private static boolean acceptsGzip(HttpRequest request) {
        return Arrays.stream(request.headers()
                        .get(HttpHeaderNames.ACCEPT_ENCODING, "")
                        .split(",", -1))
                .anyMatch(coding -> coding.strip().matches("(?i)gzip(\\s*;\\s*q=[0.]*[1-9][0-9.]*)?"));
    }

    private static FullHttpResponse page(boolean gzip) {
        FullHttpResponse response = document("text/html; charset=utf-8", MapPage.PAGE.html(), gzip);
        response.headers().set(HttpHeaderNames.CONTENT_SECURITY_POLICY, MapPage.PAGE.policy());
        return response;
    }

    private CompletableFuture<FullHttpResponse> mapData(boolean gzip) {
        return maps.next()
                .thenApply(data -> data.map(json -> document("application/json", json, gzip))
                        .orElseGet(HttpConnection::noLoop));
    }

    private FullHttpResponse metrics() {
        return snapshots
                .take(Snapshot.Detail.SUMMARY)
                .map(snapshot -> text(HttpResponseStatus.OK, Metrics.render(snapshot)))
                .orElseGet(HttpConnection::noLoop);
    }

    private FullHttpResponse health() {
        Health health = snapshots
                .take(Snapshot.Detail.SUMMARY)
                .map(Health::of)
                .orElse(new Health(false, "the routing loop does not answer"));
        return text(
                health.canRoute() ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE,
                health.summary() + "\n");
    }

    private static FullHttpResponse noLoop() {
        return text(HttpResponseStatus.SERVICE_UNAVAILABLE, "The routing loop does not answer.\n");
    }

    private static FullHttpResponse document(String type, Gzipped body, boolean gzip) {
        FullHttpResponse response = response(HttpResponseStatus.OK, type, gzip ? body.compressed() : body.plain());
        response.headers()
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set("x-content-type-options", "nosniff");
        if (gzip) {
            response.headers().set(HttpHeaderNames.CONTENT_ENCODING, HttpHeaderValues.GZIP);
        }
        return response;
    }

    private static FullHttpResponse text(HttpResponseStatus status, String body) {
        return response(status, "text/plain; version=0.0.4; charset=utf-8", body.getBytes(UTF_8));
    }

    private static FullHttpResponse response(HttpResponseStatus status, String type, byte[] bytes) {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(bytes));
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, type)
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
