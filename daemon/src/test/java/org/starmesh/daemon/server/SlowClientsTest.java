package org.starmesh.daemon.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.starmesh.core.Action;
import org.starmesh.core.Cost;
import org.starmesh.core.DownReason;
import org.starmesh.core.Route;
import org.starmesh.core.RouteReason;
import org.starmesh.core.RouteStatus;
import org.starmesh.core.RouterId;
import org.starmesh.core.SuspicionReason;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.control.ControlClient;
import org.starmesh.daemon.control.ControlCommand;
import org.starmesh.daemon.control.Request;
import org.starmesh.daemon.report.Format;
import org.starmesh.daemon.report.StatusReport;
import org.starmesh.daemon.status.Snapshot;

/** Monitors, and readers of a large table, on a real control socket. */
@Timeout(180)
class SlowClientsTest {
    private static final Request MONITOR = new Request(ControlCommand.MONITOR, Format.TEXT);
    private static final int MAX_CONNECTIONS = 16;

    /** Enough for a summary, but not for a second copy of the large table. */
    private static final int MAX_HELD_BYTES = 16 << 10;

    private final List<SocketChannel> clients = new ArrayList<>();
    private final AtomicInteger snapshotsTaken = new AtomicInteger();
    private volatile Snapshot large = withRoutes(20_000, 20);
    private Path socket;
    private Listeners listeners;
    private MonitorFeed monitors;

    private static Snapshot withRoutes(int count, int hops) {
        List<RouterId> path = IntStream.range(0, hops).mapToObj(Examples::id).toList();
        List<RouteStatus> routes = IntStream.range(0, count)
                .mapToObj(i -> new RouteStatus(Route.via(Examples.prefix(i), Examples.SECOND), new Cost(i), path))
                .toList();
        Snapshot base = Examples.running();
        return new Snapshot(base.mode(), 1, base.interfaces(), base.faults(), base.router(), routes, base.topology());
    }

    @BeforeEach
    void serve(@TempDir Path folder) throws Exception {
        listeners = new Listeners(folder);
        listeners.limits = new Connections.Limits(MAX_CONNECTIONS, MAX_HELD_BYTES, Duration.ofHours(1));
        listeners.start(detail -> {
            snapshotsTaken.addAndGet(detail == Snapshot.Detail.ROUTES ? 1 : 0);
            return large;
        });
        socket = listeners.socket();
        monitors = listeners.monitors;
    }

    @AfterEach
    void stop() throws IOException {
        for (SocketChannel client : clients) {
            client.close();
        }
        listeners.close();
        assertThat(listeners.logged).isEmpty();
    }

    private BufferedReader send(Request request) throws IOException {
        SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket));
        clients.add(client);
        client.write(ByteBuffer.wrap(request.line().getBytes(UTF_8)));
        return new BufferedReader(Channels.newReader(client, UTF_8));
    }

    private BufferedReader monitor(Request request) throws IOException {
        BufferedReader events = send(request);
        assertThat(events.readLine()).isEqualTo("ok 0");
        return events;
    }

    private static Action removal(int host) {
        return new Action.RemoveRoute(Examples.prefix(host), RouteReason.WITHDRAWN);
    }

    @Test
    void readersThatStallShareSnapshotsAndGiveWay() throws Exception {
        Request routes = new Request(StatusReport.ROUTES, Format.JSON);
        BufferedReader first = send(routes);
        assertThat(first.readLine()).startsWith("ok ");
        for (int i = 0; i < 6; i++) {
            send(routes);
        }
        assertThat(ControlClient.ask(socket, new Request(StatusReport.STATUS, Format.TEXT)))
                .contains("10.0.0.1");

        assertThat(ControlClient.ask(socket, routes).equals(StatusReport.ROUTES.render(large, Format.JSON)))
                .as("the whole table arrived")
                .isTrue();
        assertThat(first.readLine().length()).as("what the first had been sent").isLessThan(1 << 20);
        assertThat(snapshotsTaken).hasValueLessThanOrEqualTo(4);
    }

    @Test
    void aReaderThatPausesDelaysNobodyAndKeepsItsTableWhileMemoryAllows() throws Exception {
        BufferedReader paused = send(new Request(StatusReport.ROUTES, Format.JSON));
        assertThat(paused.readLine()).startsWith("ok ");

        assertThat(ControlClient.ask(socket, new Request(StatusReport.TOPOLOGY, Format.TEXT)))
                .contains("10.0.0.1");
        assertThat((paused.readLine() + "\n").equals(StatusReport.ROUTES.render(large, Format.JSON)))
                .as("the whole table arrived")
                .isTrue();
    }

    @Test
    @Tag("slow")
    void aReportPastTheLimitIsRefused() {
        large = withRoutes(20_000, 20_000);
        assertThatThrownBy(() -> ControlClient.ask(socket, new Request(StatusReport.ROUTES, Format.TEXT)))
                .hasMessageContaining("larger than 128 MB");
    }

    @Test
    void eachEventHasItsReason() throws IOException {
        BufferedReader text = monitor(MONITOR);
        BufferedReader json = monitor(new Request(ControlCommand.MONITOR, Format.JSON));
        List.of(
                        new Action.NeighborUp(Examples.id(2), Examples.SECOND),
                        new Action.SetRoute(Route.via(Examples.prefix(3), Examples.SECOND), RouteReason.LEARNED),
                        new Action.NeighborDown(Examples.id(2), Examples.SECOND, DownReason.GOODBYE),
                        removal(3))
                .forEach(monitors::publish);

        assertThat(text.lines().limit(4).map(line -> line.replaceFirst("^\\d+\\.\\d{3} ", "")))
                .containsExactly(
                        "neighbor 10.0.0.2 (10.0.0.2 on mesh0) up: two_way [barn]",
                        "route 10.0.0.3/32 via 10.0.0.2 on mesh0: learned [barn]",
                        "neighbor 10.0.0.2 (10.0.0.2 on mesh0) down: goodbye [barn]",
                        "route 10.0.0.3/32 removed: withdrawn");
        String peer = "address:10.0.0.2,interface:mesh0";
        assertThat(json.lines().limit(4).map(line -> line.replace("\"", "").replaceFirst("uptime_ms:\\d+,", "")))
                .containsExactly(
                        "{event:neighbor_up,router_id:10.0.0.2,name:barn," + peer + ",reason:two_way}",
                        "{event:route_set,prefix:10.0.0.3/32,next_hops:[{" + peer
                                + ",weight:1}],next_hop_names:[barn],reason:learned}",
                        "{event:neighbor_down,router_id:10.0.0.2,name:barn," + peer + ",reason:goodbye}",
                        "{event:route_removed,prefix:10.0.0.3/32,reason:withdrawn}");
    }

    @Test
    void onlyChangesOfNeighborsAndRoutesAreShown() throws IOException {
        BufferedReader events = monitor(MONITOR);
        monitors.publish(new Action.LinkSuspected(Examples.id(2), Examples.SECOND, SuspicionReason.HELLO_OVERDUE));
        monitors.publish(new Action.SuspicionCleared(Examples.id(2), Examples.SECOND));
        monitors.publish(removal(7));
        assertThat(events.readLine()).endsWith("route 10.0.0.7/32 removed: withdrawn");
    }

    @Test
    void aMonitorThatFallsBehindIsToldExactlyWhatItMissed() throws IOException {
        BufferedReader events = monitor(MONITOR);
        int published = 10 * MonitorFeed.MAX_WAITING_EVENTS;
        IntStream.range(0, published).forEach(host -> monitors.publish(removal(host)));

        int shown = 0;
        int next = 0;
        while (next < published) {
            String[] words = events.readLine().split(" ", -1);
            if (words[1].equals("missed")) {
                next += Integer.parseInt(words[2]);
            } else {
                assertThat(words[2]).isEqualTo(Examples.prefix(next++).toString());
                shown++;
            }
        }
        assertThat(next).isEqualTo(published);
        assertThat(shown).isLessThan(published / 2);
        monitors.publish(removal(7));
        assertThat(events.readLine()).contains("10.0.0.7/32");
    }

    @Test
    void monitorsHaveALimitOfTheirOwnAndAreNotPushedOut() throws Exception {
        BufferedReader oldest = monitor(MONITOR);
        for (int i = 1; i < MonitorFeed.MAX_CLIENTS; i++) {
            monitor(MONITOR);
        }
        assertThatThrownBy(() -> ControlClient.ask(socket, MONITOR)).hasMessageContaining("8 monitors");
        for (int i = 0; i < MAX_CONNECTIONS; i++) {
            clients.add(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
        }
        assertThat(ControlClient.ask(socket, new Request(StatusReport.STATUS, Format.TEXT)))
                .contains("10.0.0.1");
        monitors.publish(removal(7));
        assertThat(oldest.readLine()).contains("10.0.0.7/32");

        clients.get(1).close();
        Host.await("its place is free", () -> send(MONITOR).readLine().equals("ok 0"));
    }
}
