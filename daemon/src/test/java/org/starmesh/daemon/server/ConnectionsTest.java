package org.starmesh.daemon.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.RouteStatus;
import org.starmesh.daemon.Client;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Reply;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.control.StationReport;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.status.Snapshot;

/** Who is served, and who is closed, when a listener is full or a connection makes no progress. */
@Timeout(120)
class ConnectionsTest {
    private static final int ROOM = 8;
    private static final String STATUS = "starmesh/1 status text\n";

    /** Its map and its topology are far larger than a socket's buffers. */
    private static final Snapshot LARGE = Examples.ladder(1000, 32);

    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private Listeners listeners;

    /** A daemon that takes every command and never finishes one. */
    private static final class Stuck implements CommandExecutor {
        @Override
        public CompletableFuture<Reply> reload() {
            return new CompletableFuture<>();
        }

        @Override
        public CompletableFuture<Reply> diagnose(Format format) {
            return new CompletableFuture<>();
        }

        @Override
        public CompletableFuture<Reply> station(StationReport report) {
            return new CompletableFuture<>();
        }

        @Override
        public CompletableFuture<Reply> explain(String target, Format format) {
            return new CompletableFuture<>();
        }

        @Override
        public void stop() {}

        @Override
        public void suspend() {}
    }

    @BeforeEach
    void listen(@TempDir Path folder) throws Exception {
        listeners = new Listeners(folder);
        listeners.limits = new Connections.Limits(ROOM, Long.MAX_VALUE, Duration.ofHours(1));
        listeners.commands = new Stuck();
    }

    @AfterEach
    void stop() throws IOException {
        released.complete(true);
        listeners.close();
        assertThat(listeners.logged).isEmpty();
    }

    private void startWithStalledLoop() {
        listeners.loop = task -> {
            var unused = released.thenRun(task);
        };
        listeners.start(detail -> LARGE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "GET /health HTTP/1.1\r\nHo", "GET /map.json HTTP/1.1\r\n\r\n"})
    void stalledHttpClientsGiveWayToANewOne(String sent) throws IOException {
        listeners.start(detail -> LARGE);
        String whole = listeners.toHttp(Client.get("/map.json")).readToEnd();
        Client oldest = listeners.toHttp(sent);
        if (sent.endsWith("\n")) {
            oldest.awaitFirstByte();
        }
        for (int i = 0; i < 4 * ROOM; i++) {
            listeners.toHttp(i % 2 == 0 ? "" : sent);
        }

        assertThat(listeners.toHttp(Client.get("/health")).readToEnd()).startsWith("HTTP/1.1 200");
        assertThat(oldest.readToEnd().length()).as("bytes sent to the oldest").isLessThan(whole.length());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "starmesh/1 sta", "starmesh/1 topology json\n"})
    void stalledControlClientsGiveWayToANewOne(String sent) throws IOException {
        listeners.start(detail -> LARGE);
        String whole = listeners.toControl("starmesh/1 topology json\n").readToEnd();
        Client oldest = listeners.toControl(sent);
        if (sent.endsWith("\n")) {
            oldest.awaitFirstByte();
        }
        for (int i = 0; i < 4 * ROOM; i++) {
            listeners.toControl(i % 2 == 0 ? "" : sent);
        }

        assertThat(listeners.toControl(STATUS).readToEnd()).startsWith("ok ");
        assertThat(oldest.readToEnd().length()).as("bytes sent to the oldest").isLessThan(whole.length());
    }

    @Test
    void silentClientsCannotPushOutOneThatWaitsForItsAnswer() throws IOException {
        startWithStalledLoop();
        Client waiting = listeners.toHttp(Client.get("/health"));
        for (int i = 0; i < 4 * ROOM; i++) {
            listeners.toHttp("");
        }
        assertThat(listeners.toHttp(Client.get("/nothing")).readToEnd()).startsWith("HTTP/1.1 404");

        released.complete(true);
        assertThat(waiting.readToEnd()).startsWith("HTTP/1.1 200");
    }

    @Test
    void whenAllWaitForTheDaemonTheOldestIsToldWhyItMustGo() throws IOException {
        // All have sent their requests before the first is accepted, so none may be taken for silent.
        List<Client> burst = new ArrayList<>();
        for (int i = 0; i < 4 * ROOM; i++) {
            burst.add(listeners.toControl(STATUS));
        }
        startWithStalledLoop();
        for (Client old : burst.subList(0, 3 * ROOM)) {
            assertThat(old.readToEnd()).isEqualTo("error too many clients are connected\n");
        }

        released.complete(true);
        for (Client recent : burst.subList(3 * ROOM, 4 * ROOM)) {
            assertThat(recent.readToEnd()).startsWith("ok ");
        }
    }

    @Test
    void aSlowRenderingDelaysNeitherAProbeNorASummary() throws IOException {
        Snapshot small = Examples.running();
        CompletableFuture<Boolean> rendering = new CompletableFuture<>();
        List<RouteStatus> slowRoutes = new AbstractList<>() {
            @Override
            public RouteStatus get(int index) {
                rendering.complete(true);
                released.join();
                return small.routes().get(index);
            }

            @Override
            public int size() {
                return 1;
            }
        };
        listeners.start(detail -> new Snapshot(
                small.mode(), 1, small.interfaces(), small.faults(), small.router(), slowRoutes, small.topology()));
        Client routes = listeners.toControl("starmesh/1 routes text\n");
        Client map = listeners.toHttp(Client.get("/map.json"));
        rendering.join();

        assertThat(listeners.toControl(STATUS).readToEnd()).startsWith("ok ");
        for (String path : List.of("/health", "/metrics", "/")) {
            assertThat(listeners.toHttp(Client.get(path)).readToEnd()).startsWith("HTTP/1.1 200");
        }
        assertThat(List.of(routes.poll(), map.poll())).containsOnly(0);

        released.complete(true);
        assertThat(routes.readToEnd()).contains("10.0.0.3/32");
        assertThat(map.readToEnd()).startsWith("HTTP/1.1 200");
    }

    @Test
    void aConnectionWithoutProgressIsClosedAndACommandsOutcomeIsLeftOpen() throws IOException {
        listeners.limits = new Connections.Limits(ROOM, Long.MAX_VALUE, Duration.ofSeconds(2));
        listeners.start(detail -> LARGE);
        Client silent = listeners.toControl("");
        Client doctor = listeners.toControl("starmesh/1 doctor text\n");
        Client reload = listeners.toControl("starmesh/1 reload text\n");

        assertThatThrownBy(() -> ControlClient.ask(listeners.socket(), new Request(ControlCommand.STOP, Format.TEXT)))
                .as("a closed connection alone would mean that the daemon has stopped")
                .hasMessageContaining("no answer within 2 s; the command may still take effect");
        assertThat(silent.readToEnd()).isEmpty();
        assertThat(doctor.readToEnd()).isEqualTo("error there was no answer within 2 s\n");
        assertThat(reload.readToEnd()).endsWith("the command may still take effect\n");
    }
}
