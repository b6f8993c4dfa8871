package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.SocketAddress;
import java.net.URI;
import java.net.URLConnection;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.NeighborStatus;
import org.starmesh.daemon.Client;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;

@Timeout(120)
class ServerTest {
    private volatile Snapshot snapshot = Examples.running(Examples.goodLink(Examples.SECOND));
    private Listeners listeners;
    private Path socket;

    @BeforeEach
    void serve(@TempDir Path folder) throws Exception {
        listeners = new Listeners(folder);
        listeners.start(detail -> snapshot);
        socket = listeners.socket();
    }

    @AfterEach
    void stop() throws IOException {
        listeners.close();
        assertThat(listeners.logged).isEmpty();
    }

    private static String exchange(SocketAddress address, String request) throws IOException {
        try (SocketChannel client = SocketChannel.open(address)) {
            client.write(ByteBuffer.wrap(request.getBytes(UTF_8)));
            client.shutdownOutput();
            return new String(Channels.newInputStream(client).readAllBytes(), UTF_8);
        }
    }

    private String overHttp(String requestLine) throws IOException {
        return exchange(listeners.httpAddress(), requestLine + " HTTP/1.1\r\nHost: localhost\r\n\r\n");
    }

    private void growTo(int links) {
        snapshot =
                Examples.running(Collections.nCopies(links, Examples.deadLink()).toArray(NeighborStatus[]::new));
    }

    @Test
    void aLargeReplyArrivesWholeEvenIfTheClientHasFinishedSending() throws Exception {
        growTo(10_000);
        Request request = new Request(StatusReport.NEIGHBORS, Format.JSON);
        String expected = StatusReport.NEIGHBORS.render(snapshot, Format.JSON);
        assertThat(ControlClient.ask(socket, request)).isEqualTo(expected);
        assertThat(exchange(UnixDomainSocketAddress.of(socket), request.line())).endsWith(expected);
    }

    @Test
    void badRequestsAreRefused() throws IOException {
        assertThat(exchange(UnixDomainSocketAddress.of(socket), "starmesh/2 status json\n"))
                .startsWith("error ");
        assertThat(exchange(UnixDomainSocketAddress.of(socket), "x".repeat(300)))
                .startsWith("error ")
                .contains("256");
    }

    @Test
    void onlyTheFirstRequestOnAConnectionIsAnswered() throws IOException {
        String status = StatusReport.STATUS.render(snapshot, Format.JSON);
        assertThat(exchange(UnixDomainSocketAddress.of(socket), "starmesh/1 status json\nnonsense\n" + "x".repeat(300)))
                .isEqualTo("ok " + status.length() + "\n" + status);
        assertThat(exchange(listeners.httpAddress(), Client.get("/health") + Client.get("/nothing")))
                .startsWith("HTTP/1.1 200")
                .contains("connection: close")
                .containsOnlyOnce("HTTP/1.1");
    }

    @Test
    void aRequestWithHundredsOfHeadersIsRefused() throws IOException {
        String request = "GET /health HTTP/1.1\r\n%s\r\n";
        assertThat(exchange(listeners.httpAddress(), request.formatted("a: b\r\n".repeat(100))))
                .startsWith("HTTP/1.1 200");
        assertThat(exchange(listeners.httpAddress(), request.formatted("a: b\r\n".repeat(101))))
                .startsWith("HTTP/1.1 400");
    }

    @Test
    void theCompressedMapHoldsTheSameText() throws IOException {
        URLConnection viewer = URI.create("http:/" + listeners.httpAddress() + "/map.json")
                .toURL()
                .openConnection(Proxy.NO_PROXY);
        viewer.setRequestProperty("Accept-Encoding", "gzip");
        try (InputStream in = new GZIPInputStream(viewer.getInputStream())) {
            assertThat(overHttp("GET /map.json")).endsWith("\r\n\r\n" + new String(in.readAllBytes(), UTF_8));
        }
    }

    @Test
    void clientsThatSayNothingOrReadNothingCannotLockOthersOut() throws Exception {
        growTo(3000);
        List<SocketChannel> idlers = new ArrayList<>();
        for (int i = 0; i < Connections.Limits.DEFAULT.maxConnections() + 2; i++) {
            idlers.add(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
            if (i % 2 == 1) {
                idlers.get(i)
                        .write(ByteBuffer.wrap(new Request(StatusReport.NEIGHBORS, Format.JSON)
                                .line()
                                .getBytes(UTF_8)));
            }
        }
        assertThat(ControlClient.ask(socket, new Request(StatusReport.STATUS, Format.TEXT)))
                .contains("10.0.0.1");
        assertThat(idlers.get(0).read(ByteBuffer.allocate(1)))
                .as("the oldest was cut off")
                .isEqualTo(-1);
        for (SocketChannel idler : idlers) {
            idler.close();
        }
    }

    @Test
    void aProbeLearnsWhetherTheNodeCanRoute() throws IOException {
        assertThat(overHttp("GET /health"))
                .startsWith("HTTP/1.1 200")
                .endsWith("10.0.0.1 in mode star: 1 interface, 1 neighbor, 4 routes\n");
        snapshot = Examples.running();
        assertThat(overHttp("GET /health")).startsWith("HTTP/1.1 200");
        snapshot = new Snapshot(
                snapshot.mode(), 0, List.of(), snapshot.faults(), snapshot.router(), List.of(), snapshot.topology());
        assertThat(overHttp("GET /health")).startsWith("HTTP/1.1 503").contains("waiting for an interface");
    }

    @Test
    void theMapIsOnePageUnderAPolicyThatAllowsNothingElse() throws IOException {
        assertThat(overHttp("GET /?from=bookmark"))
                .startsWith("HTTP/1.1 200")
                .contains("text/html", "content-security-policy: default-src 'none'; script-src 'sha256-")
                .contains("Permission to use, copy, modify", "`translate(${spots.get(id).x} ${spots.get(id).y})`")
                .doesNotContain("unsafe-", " src=\"");
    }

    @Test
    void theMapsDataIsTheReportsInOneAndCompressedOnRequest() throws IOException {
        String neighbors = StatusReport.NEIGHBORS.render(snapshot, Format.JSON).strip();
        assertThat(overHttp("GET /map.json"))
                .contains("application/json", neighbors.substring(1, neighbors.length() - 1))
                .contains("\"status\":"
                        + StatusReport.STATUS.render(snapshot, Format.JSON).strip())
                .contains("\"topology\":"
                        + StatusReport.TOPOLOGY.render(snapshot, Format.JSON).strip());
        String request = "HEAD /map.json HTTP/1.1\r\nAccept-Encoding: br, %s\r\n\r\n";
        assertThat(exchange(listeners.httpAddress(), request.formatted("gzip;q=0.5")))
                .contains("content-encoding: gzip");
        assertThat(exchange(listeners.httpAddress(), request.formatted("gzip;q=0")))
                .doesNotContain("gzip");
    }

    @Test
    void httpServesMetricsAndRefusesWhatItDoesNotHave() throws IOException {
        assertThat(overHttp("GET /metrics"))
                .startsWith("HTTP/1.1 200")
                .contains("version=0.0.4", "starmesh_routes 4.0");
        assertThat(overHttp("HEAD /metrics")).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
        assertThat(overHttp("GET /../etc/passwd")).startsWith("HTTP/1.1 404");
        assertThat(overHttp("POST /metrics")).startsWith("HTTP/1.1 405");
        assertThat(exchange(listeners.httpAddress(), "this is not HTTP\r\n\r\n"))
                .startsWith("HTTP/1.1 400");
    }
}
