package org.starmesh.lab.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DatagramInjector;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.rig.Layouts;
import org.starmesh.lab.rig.TestMesh;

/** Node 0 of a line of three announces thousands of prefixes. Node 3, in range of the relay, runs no daemon. */
class LargeTableIT {
    private static final int RELAY = 1;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh mesh;

    @BeforeEach
    void start() {
        mesh = net.build(Layouts.lineWithBystander());
        net.leaveOut(3);
        net.configure(0, "");
        net.configure(RELAY, "[[interface]]\nname = \"mesh0\"\nhello_interval = \"1s\"");
        net.converge();
    }

    @Test
    void aBigReportCrossesLinksWhoseMtuDropsOrWhoseLargeFramesVanish() {
        List.of(0, 1, 2).forEach(node -> net.on(node).ip("link set mesh0 mtu 576"));
        announce(16, 1000);
        assertThat(net.on(0).snmpCounter("Ip", "FragCreates")).isZero();

        List.of(0, 1, 2).forEach(node -> net.on(node).ip("link set mesh0 mtu 1500"));
        net.on(2).nft("""
                table inet weak {
                  chain in { type filter hook prerouting priority -500; meta length > 600 counter drop; }
                }""");
        announce(17, 1000);
        assertThat(net.on(2).run("nft", "list", "ruleset")).containsPattern("packets [1-9]");
    }

    @Test
    void statusClientsThatNeverReadDoNotHoldUpHellos() throws IOException {
        announce(16, 10_000);
        Deque<SocketChannel> clients = new ArrayDeque<>();
        List<Double> hellos = new ArrayList<>();
        try (DatagramInjector listener = new DatagramInjector(mesh.node(3))) {
            double start = Wait.now();
            hellos.add(start);
            for (int turn = 0; Wait.now() < start + 12; turn++) {
                if (turn % 3 == 0) {
                    clients.add(StatusClient.send(mesh.node(RELAY), turn % 2 == 0 ? "routes" : "topology"));
                }
                if (clients.size() > 12) {
                    clients.remove().close();
                }
                if (!listener.receiveAll().isEmpty()) {
                    hellos.add(Wait.now());
                }
                Wait.seconds(0.1);
            }
            hellos.add(Wait.now());
        } finally {
            for (SocketChannel client : clients) {
                client.close();
            }
        }

        assertThat(IntStream.range(1, hellos.size()).mapToDouble(i -> hellos.get(i) - hellos.get(i - 1)))
                .as("seconds between hellos that are due each second")
                .allMatch(gap -> gap < 4);
        List.of(0, 1, 2).forEach(net::assertNoLinkFailed);
        assertThat(net.json(RELAY, "routes").get("routes").items()).hasSize(10_002);
    }

    private void announce(int secondOctet, int count) {
        String network = "172." + secondOctet + ".";
        net.reload(
                0,
                IntStream.range(0, count)
                        .mapToObj(i -> "\"" + network + i / 250 + "." + i % 250 + "/32\"")
                        .collect(Collectors.joining(",\n", "announce = [", "]")));
        net.await(
                "the far end has all " + count,
                () -> net.kernelRoutes(2).stream()
                                .filter(route -> route.startsWith(network))
                                .count()
                        == count);
    }
}
