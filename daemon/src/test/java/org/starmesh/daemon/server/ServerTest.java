package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.NeighborStatus;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.ControlSocket;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.Snapshots;
import org.starmesh.daemon.web.HttpConnection;
import org.starmesh.daemon.web.MapReports;
import org.starmesh.text.Log;

@Timeout(120)
class ServerTest {
    private final Server server = new Server(new Log(line -> {}));
    private Snapshot snapshot = Examples.running(Examples.goodLink(Examples.SECOND));
    private final MonitorFeed monitors = new MonitorFeed();
    private Path socket;
    private ControlSocket control;
    private ServerSocketChannel http;

    @BeforeEach
    void serve(@TempDir Path folder) throws Exception {
        Snapshots snapshots = new Snapshots(Runnable::run, detail -> snapshot);
        socket = folder.resolve("socket");
        control = ControlSocket.bind(socket);
        http = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        // None of these tests gives the daemon a command.
        ControlConnection.Services services = new ControlConnection.Services(snapshots, monitors, null);
        server.serve("control", control.channel(), client -> ControlConnection.attach(client, services));
        MapReports maps = new MapReports(snapshots);
        server.serve("metrics", http, client -> HttpConnection.attach(client, snapshots, maps));
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
        http.close();
        control.close();
    }

    private static String exchange(SocketAddress address, String request) throws IOException {
        try (SocketChannel client = SocketChannel.open(address)) {
            client.write(ByteBuffer.wrap(request.getBytes(UTF_8)));
            client.shutdownOutput();
            return new String(Channels.newInputStream(client).readAllBytes(), UTF_8);
        }
    }

    private String overHttp(String requestLine) throws IOException {
        return exchange(http.getLocalAddress(), requestLine + " HTTP/1.1\r\nHost: localhost\r\n\r\n");
    }

    private void growTo(int links) {
        snapshot =
                Examples.running(Collections.nCopies(links, Examples.deadLink()).toArray(NeighborStatus[]::new));
    }

    @Test
    void aLargeReplyArrivesWholeEvenIfTheClientHasFinishedSending() throws Exception {
        growTo(10_000);
        Request query = new Request(StatusReport.NEIGHBORS, Format.JSON);
        String expected = StatusReport.NEIGHBORS.render(snapshot, Format.JSON);
        assertThat(ControlClient.ask(socket, query)).isEqualTo(expected);
        assertThat(exchange(UnixDomainSocketAddress.of(socket), query.line())).endsWith(expected);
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
    void clientsThatSayNothingOrReadNothingCannotLockOthersOut() throws Exception {
        growTo(3000);
        List<SocketChannel> idlers = new ArrayList<>();
        for (int i = 0; i < Server.MAX_CLIENTS + 2; i++) {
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
                .contains("Permission to use, copy, modify", "`${a} ${b}`")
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
        assertThat(exchange(http.getLocalAddress(), request.formatted("gzip;q=0.5")))
                .contains("content-encoding: gzip");
        assertThat(exchange(http.getLocalAddress(), request.formatted("gzip;q=0")))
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
        assertThat(exchange(http.getLocalAddress(), "this is not HTTP\r\n\r\n")).startsWith("HTTP/1.1 400");
    }
}
