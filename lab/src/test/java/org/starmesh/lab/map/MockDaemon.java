package org.starmesh.lab.map;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.rig.TestMesh;

/**
 * Serves a real daemon's page with a test's own data, for states that real daemons reach slowly or only by chance. It
 * takes over that daemon's port, in its namespace.
 */
final class MockDaemon implements AutoCloseable {
    record Answer(int status, String type, String body) {
        static Answer json(String body) {
            return new Answer(200, "application/json", body);
        }

        static Answer unavailable(String sentence) {
            return new Answer(503, "text/plain; charset=utf-8", sentence + "\n");
        }
    }

    private record Page(Answer html, String policy) {}

    private static final String POLICY = "Content-Security-Policy";

    final Mesh mesh;
    final AtomicInteger reportsAsked = new AtomicInteger();
    final AtomicInteger surveysAsked = new AtomicInteger();

    volatile Answer report = Answer.unavailable("No report is set");

    /** Requests wait until it completes. */
    volatile CompletableFuture<Answer> survey = new CompletableFuture<>();

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;

    MockDaemon(TestMesh net) {
        mesh = net.build(MeshLayout.unlinked(1));
        net.start(0);
        net.awaitRunning(0);
        Page page = net.on(0).call(MockDaemon::fetchPage);
        mesh.stop(0, Lab.Signal.TERM);
        server = net.on(0)
                .call(() -> HttpServer.create(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), DaemonPorts.STARMESH), 0));
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            exchange.getResponseHeaders().set(POLICY, page.policy());
            send(exchange, page.html());
        });
        server.createContext("/map.json", exchange -> {
            reportsAsked.incrementAndGet();
            send(exchange, report);
        });
        server.createContext("/topology.json", exchange -> {
            CompletableFuture<Answer> answer = survey;
            surveysAsked.incrementAndGet();
            send(exchange, answer.join());
        });
        server.start();
    }

    /** Serves the mesh as it is now. Later changes to it are not seen until the next call. */
    void serve(MockMesh state) {
        report = Answer.json(state.mapJson());
        answerSurveys(Answer.json(state.surveyJson(0)));
    }

    /** Also answers the requests that are waiting. */
    void answerSurveys(Answer answer) {
        CompletableFuture<Answer> waiting = survey;
        survey = CompletableFuture.completedFuture(answer);
        waiting.complete(answer);
    }

    private static Page fetchPage() throws IOException {
        URLConnection http = URI.create(Browser.MAP).toURL().openConnection(Proxy.NO_PROXY);
        http.setRequestProperty("Connection", "close");
        try (InputStream in = http.getInputStream()) {
            Answer html = new Answer(200, http.getContentType(), new String(in.readAllBytes(), UTF_8));
            return new Page(html, http.getHeaderField(POLICY));
        }
    }

    private static void send(HttpExchange exchange, Answer answer) throws IOException {
        try (exchange) {
            byte[] body = answer.body().getBytes(UTF_8);
            exchange.getResponseHeaders().set("Content-Type", answer.type());
            exchange.sendResponseHeaders(answer.status(), body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        answerSurveys(Answer.unavailable("Stopping"));
        server.stop(0);
        threads.shutdownNow();
    }
}
