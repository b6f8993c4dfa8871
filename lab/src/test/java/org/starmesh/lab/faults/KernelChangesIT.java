package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** Someone else changes routes and interfaces under the daemons of a line of three. */
class KernelChangesIT {
    private static final int NETLINK_DROPS_COLUMN = 8;

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    @BeforeAll
    static void build() {
        mesh = net.build(MeshLayout.line(3));
    }

    @BeforeEach
    void converge() {
        net.converge();
    }

    @Test
    void foreignRoutesOutlastTheDaemonEvenToItsOwnDestinations() {
        Namespace node = mesh.node(0).namespace();
        List<String> ours = net.kernelRoutes(0);
        String metric = ours.get(1).contains(" metric ") ? ours.get(1).replaceAll(".* metric (\\d+).*", "$1") : "0";
        mesh.stop(0, Signal.TERM);
        node.ip(
                "route add 10.200.0.0/24 dev mesh0 protocol static",
                "route add 10.1.0.3/32 via 10.1.0.2 dev mesh0 onlink protocol static metric " + metric,
                "route add 10.1.0.2/32 dev mesh0 protocol static table 7");
        String foreign = node.ip("route show table all protocol static");
        try {
            mesh.start(0, DaemonKind.STAR.command(mesh.node(0)));
            net.await(
                    "the far end is reachable again",
                    () -> net.kernelDestinations(2).contains("10.1.0.1"));
            net.await(
                    "the daemon wants both routes",
                    () -> net.json(0, "routes").get("routes").items().size() == 2);
            assertThat(node.ip("route show table all protocol static"))
                    .isEqualTo(foreign)
                    .hasLineCount(3);

            mesh.stop(0, Signal.TERM);
            assertThat(node.ip("route show table all protocol static")).isEqualTo(foreign);
        } finally {
            node.ip("route flush table all protocol static");
        }
    }

    @Test
    void aSysctlThatSomeoneChangesIsPutBack() {
        net.on(1).setSysctl("ipv4/conf/mesh0/forwarding", 0);
        net.awaitLog(1, "put back", "forwarding");
        net.converge();
    }

    @Test
    void flushedRoutesComeBackEveryTime() {
        List<String> routes = net.kernelRoutes(0);
        for (int round = 0; round < 5; round++) {
            mesh.node(0).namespace().run("ip", "route", "delete", "10.1.0.3/32");
            net.await("the deleted route returns", () -> net.kernelRoutes(0).equals(routes));
            // `ip route flush` repeats until the table stays empty, and so would race the daemon. Two deletions do not.
            mesh.node(0).namespace().ip("route delete 10.1.0.3/32", "route delete 10.1.0.2/32");
            net.await("the whole table returns", () -> net.kernelRoutes(0).equals(routes));
        }
    }

    @Test
    void routesReturnAfterALinkBouncesTooFastForTheNeighborsToNotice() {
        mesh.node(1).namespace().ip("link set mesh0 down", "link set mesh0 up");

        net.converge();
    }

    @Test
    void whatChangedWhileTheDaemonMissedEventsIsFoundOut() {
        net.on(1).ip("link add other up type veth peer name other1", "link set other1 up");
        mesh.lab().signal(mesh.daemon(1), Signal.STOP);
        try {
            net.on(1)
                    .ip(IntStream.range(0, 40_000)
                            .mapToObj(i -> "route add 172.16." + i / 250 + "." + i % 250 + "/32 dev other")
                            .toArray(String[]::new));
            net.on(1).ip("link delete other", "route delete 10.1.0.3/32", "address add 10.9.0.1/32 dev mesh0");
            assertThat(net.on(1).run("cat", "/proc/net/netlink").lines().skip(1))
                    .as("a socket has dropped events")
                    .anyMatch(socket -> !socket.split(" +", -1)[NETLINK_DROPS_COLUMN].equals("0"));
        } finally {
            mesh.lab().signal(mesh.daemon(1), Signal.CONT);
        }

        net.awaitRoute(1, "10.1.0.3");
        net.awaitRoute(0, "10.9.0.1");
        net.on(1).ip("address delete 10.9.0.1/32 dev mesh0");
        List.of(0, 2).forEach(node -> net.awaitNoRoute(node, "10.9.0.1"));
    }

    @Test
    void aDaemonWaitsForAnInterfaceThatAppearsLate() {
        MeshNode late = mesh.node(2);
        mesh.stop(2, Signal.TERM);
        late.namespace().ip("link delete mesh0");
        mesh.start(2, DaemonKind.STAR.command(late));
        net.await(
                "it says what it waits for",
                () -> net.log(2).stream().anyMatch(line -> line.contains("mesh0") && line.contains("wait")));
        JsonValue status = net.json(2, "status");
        assertThat(status.get("state").asString()).isEqualTo("waiting");
        assertThat(status.get("interfaces").items().get(0).get("state").asString())
                .isEqualTo("missing");

        mesh.plug(late, 0);

        net.converge();
    }
}
