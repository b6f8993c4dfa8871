package org.starmesh.daemon.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.daemon.Client;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.Shell;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.ConfigSource;
import org.starmesh.text.Log;

/** A whole daemon whose routing loop is stuck in its first turn, writing to the log, until a test releases it. */
@ExtendWith(Isolated.class)
@Timeout(180)
class StalledDaemonTest {
    private static final SocketAddress HTTP = Config.DEFAULT_METRICS;

    @TempDir
    Path folder;

    private final CompletableFuture<Boolean> stalled = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private final CompletableFuture<Integer> exitStatus = new CompletableFuture<>();
    private final List<String> lines = new CopyOnWriteArrayList<>();
    private final List<Client> clients = new ArrayList<>();
    private Daemon daemon;
    private Path file;
    private Path socket;

    private void startStalled() throws Exception {
        file = Files.writeString(folder.resolve("starmesh.toml"), "");
        socket = folder.resolve("socket");
        ConfigSource source =
                Shell.source(file, "mesh0", "--socket", socket.toString(), "--state-dir", folder.toString());
        daemon = new Daemon(source.load().config(), source, new Log(line -> {
            lines.add(line);
            if (line.startsWith("waiting for mesh0")) {
                stalled.complete(true);
                released.join();
            }
        }));
        new Thread(() -> exitStatus.complete(daemon.run())).start();
        stalled.get(60, TimeUnit.SECONDS);
    }

    @AfterEach
    void stop() throws Exception {
        for (Client client : clients) {
            client.close();
        }
        released.complete(true);
        if (daemon != null) {
            daemon.stop();
            assertThat(exitStatus.get(60, TimeUnit.SECONDS)).as("%s", lines).isZero();
            assertThat(lines).noneMatch(line -> line.contains("internal error"));
        }
    }

    private Client connect(SocketAddress server, String text) throws IOException {
        Client client = new Client(server, text);
        clients.add(client);
        return client;
    }

    private Client ask(String request) throws IOException {
        return connect(UnixDomainSocketAddress.of(socket), "starmesh/1 " + request + "\n");
    }

    private String status() {
        return Shell.run("status", "--json", "--socket", socket).out().replace("\"", "");
    }

    @Test
    void whatDoesNotNeedTheLoopIsAnsweredWhileOthersWaitForIt() throws Exception {
        startStalled();
        Client health = connect(HTTP, Client.get("/health"));
        Client metrics = connect(HTTP, Client.get("/metrics"));
        Client status = ask("status text");
        Client station = ask("station text mesh0 10.0.0.2 signal=-70");

        assertThat(connect(HTTP, Client.get("/nothing")).readToEnd()).startsWith("HTTP/1.1 404");
        assertThat(ask("nothing text").readToEnd()).startsWith("error the request is not one");
        for (Client waiting : List.of(health, metrics, status, station)) {
            assertThat(waiting.poll()).as("bytes sent to a client that waits").isZero();
        }

        released.complete(true);
        assertThat(health.readToEnd()).contains("waiting for an interface");
        assertThat(metrics.readToEnd()).contains("starmesh_routes 0.0");
        assertThat(status.readToEnd()).startsWith("ok ").contains("waiting for an address");
        assertThat(station.readToEnd()).startsWith("failed ").contains("no neighbor 10.0.0.2");
    }

    @Test
    void aProbeIsAnsweredBeforeAnyOf250StalledClientsHasLeft() throws Exception {
        startStalled();
        released.complete(true);
        for (int i = 0; i < 250; i++) {
            connect(HTTP, i % 2 == 0 ? "" : "GET /metrics HTTP/1.1\r\nHo");
        }
        List<Client> stalledClients = List.copyOf(clients);

        assertThat(connect(HTTP, Client.get("/health")).readToEnd()).contains("waiting for an interface");
        for (Client each : stalledClients) {
            assertThat(each.poll()).as("a stalled client is still connected").isZero();
        }
    }

    @Test
    void aReloadThatTheLoopDidNotTakeFailsAndIsNotAppliedLater() throws Exception {
        startStalled();
        Files.writeString(file, "announce = [\"192.0.2.0/24\"]");
        Client doctor = ask("doctor text");
        Shell reload = Shell.run("reload", "--socket", socket);

        assertThat(reload.status()).as(reload.all()).isOne();
        assertThat(reload.all()).contains("stays in force", "the routing loop does not answer");
        assertThat(doctor.readToEnd()).isEqualTo("error the routing loop does not answer\n");

        released.complete(true);
        Host.addInterface("mesh0", "10.0.0.1/32");
        Host.await("the router runs", () -> status().contains("router_id:10.0.0.1"));
        assertThat(status()).contains("announced:[10.0.0.1/32]", "reloads:{applied:0,refused:1}");
        assertThat(Shell.run("doctor", "--socket", socket).out()).contains("run: starmesh reload");

        assertThat(Shell.run("reload", "--socket", socket).status()).isZero();
        Host.await("the prefix is announced", () -> status().contains("192.0.2.0/24"));
    }
}
