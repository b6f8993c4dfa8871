package org.starmesh.daemon.web;

import io.netty.channel.Channel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.util.AsciiString;
import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import org.starmesh.daemon.server.Body;
import org.starmesh.daemon.server.Connection;
import org.starmesh.daemon.server.Connections;
import org.starmesh.daemon.server.Unavailable;
import org.starmesh.daemon.status.Health;

/** A client of the HTTP port. Each response closes the connection, so a second request is never answered. */
public final class HttpConnection extends Connection<HttpRequest> {
    /** Left to itself, the kernel buffers megabytes for each client that does not read. */
    private static final int SEND_BUFFER_BYTES = 32 << 10;

    private static final int MAX_HEADERS = 100;

    /** The version is that of Prometheus's text format. Other readers ignore it. */
    private static final String PLAIN_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    /** Netty limits only the headers' bytes, and thousands of tiny headers take 50 times that in memory. */
    private static final class RequestDecoder extends HttpRequestDecoder {
        private int headers;

        @Override
        protected AsciiString splitHeaderName(byte[] line, int start, int length) {
            if (++headers > MAX_HEADERS) {
                throw new TooLongHttpHeaderException("more than " + MAX_HEADERS + " headers");
            }
            return super.splitHeaderName(line, start, length);
        }
    }

    private final HttpService service;
    private String path = "";
    private boolean headOnly;
    private boolean gzip;

    private HttpConnection(Channel channel, Connections connections, HttpService service) {
        super(HttpRequest.class, channel, connections);
        this.service = service;
    }

    static Channel open(SocketChannel client, Connections connections, HttpService service) throws IOException {
        client.setOption(StandardSocketOptions.SO_SNDBUF, SEND_BUFFER_BYTES);
        Channel channel = new NioSocketChannel(client);
        channel.pipeline()
                .addLast(
                        new RequestDecoder(),
                        new HttpResponseEncoder(),
                        new HttpConnection(channel, connections, service));
        return channel;
    }

    @Override
    protected void serve(HttpRequest request) {
        path = request.uri().split("\\?", 2)[0];
        headOnly = request.method().equals(HttpMethod.HEAD);
        gzip = acceptsGzip(request);
        if (request.decoderResult().isFailure()) {
            sendLine(HttpResponseStatus.BAD_REQUEST, "The request is malformed or too large.");
        } else if (!headOnly && !request.method().equals(HttpMethod.GET)) {
            HttpResponse head = head(HttpResponseStatus.METHOD_NOT_ALLOWED, PLAIN_TEXT);
            head.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            respond(head, Body.of("This server is read-only.\n"));
        } else {
            route();
        }
    }

    private void route() {
        switch (path) {
            case "/" -> whenReady(service.page(), this::sendPage);
            case "/map.json" -> whenReady(service.mapData(), this::sendJson);
            case "/topology.json" -> whenReady(service.wholeTopology(), this::sendJson);
            case "/metrics" ->
                whenReady(service.metrics(), text -> respond(head(HttpResponseStatus.OK, PLAIN_TEXT), text));
            case "/health" -> whenReady(service.health(), this::sendHealth);
            default ->
                sendLine(HttpResponseStatus.NOT_FOUND, "Try / for the map, /topology.json, /metrics or /health.");
        }
    }

    private static boolean acceptsGzip(HttpRequest request) {
        return Arrays.stream(request.headers()
                        .get(HttpHeaderNames.ACCEPT_ENCODING, "")
                        .split(",", -1))
                .anyMatch(coding -> coding.strip().matches("(?i)gzip(\\s*;\\s*q=[0.]*[1-9][0-9.]*)?"));
    }

    /** The reason is worded like the path's other replies: a phrase for {@code /health}, and otherwise a sentence. */
    @Override
    protected void refuse(Unavailable why) {
        String reason = why.reason();
        sendLine(
                why.isInternalError()
                        ? HttpResponseStatus.INTERNAL_SERVER_ERROR
                        : HttpResponseStatus.SERVICE_UNAVAILABLE,
                path.equals("/health") ? reason : Character.toUpperCase(reason.charAt(0)) + reason.substring(1) + ".");
    }

    private void sendHealth(Health health) {
        sendLine(health.canRoute() ? HttpResponseStatus.OK : HttpResponseStatus.SERVICE_UNAVAILABLE, health.summary());
    }

    private void sendJson(Body json) {
        sendDocument(head(HttpResponseStatus.OK, "application/json"), json);
    }

    private void sendPage(MapPage page) {
        HttpResponse head = head(HttpResponseStatus.OK, "text/html; charset=utf-8");
        head.headers().set(HttpHeaderNames.CONTENT_SECURITY_POLICY, page.policy());
        sendDocument(head, page.html());
    }

    /** The map may have to cross a slow mesh, so it stays compressed for a client that accepts that. */
    private void sendDocument(HttpResponse head, Body compressed) {
        head.headers()
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE)
                .set("x-content-type-options", "nosniff");
        if (gzip) {
            head.headers().set(HttpHeaderNames.CONTENT_ENCODING, HttpHeaderValues.GZIP);
        }
        respond(head, gzip ? compressed.asGzip() : compressed);
    }

    private void sendLine(HttpResponseStatus status, String line) {
        respond(head(status, PLAIN_TEXT), Body.of(line + "\n"));
    }

    private static HttpResponse head(HttpResponseStatus status, String contentType) {
        HttpResponse head = new DefaultHttpResponse(HttpVersion.HTTP_1_1, status);
        head.headers().set(HttpHeaderNames.CONTENT_TYPE, contentType);
        return head;
    }

    private void respond(HttpResponse head, Body body) {
        head.headers()
                .set(HttpHeaderNames.CONTENT_LENGTH, body.length())
                .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
        send(head, headOnly ? Body.EMPTY : body);
    }
}
