package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/** The daemon of a relay is replaced while the ends of a line of three exchange packets. */
class HandoverIT {
    private static final int RELAY = 1;

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    enum Way {
        COMMAND,
        SIGUSR1,
        SIGKILL
    }

    @BeforeAll
    static void build() {
        Needs.lab(Tool.PING);
        mesh = net.build(MeshLayout.line(3));
        LabFiles.write(mesh.lab().folder().resolve("keys"), Launcher.keygen(mesh.lab()));
        for (int node : List.of(0, 1, 2)) {
            net.configure(node, "[security]\nkey_file = \"keys\"");
            net.on(node).ip("address add fd00::1:" + node + "/128 dev mesh0");
        }
    }

    @BeforeEach
    void converge() {
        net.converge();
        net.await("IPv6 crosses", () -> net.tryPing(0, "fd00::1:2"));
    }

    @ParameterizedTest
    @EnumSource
    void noPacketIsLostAndWhatWentStaleIsSwept(Way way) {
        net.on(2).ip("address add 10.9.0.1/32 dev mesh0");
        net.awaitRoute(0, "10.9.0.1");
        List<String> routes = net.kernelRoutes(RELAY);
        ChildProcess deletions = net.on(RELAY).start(List.of("ip", "monitor", "route"));

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            ChildProcess ended = way == Way.COMMAND
                    ? stopByCommand("stop", "--keep-routes")
                    : mesh.stop(RELAY, way == Way.SIGUSR1 ? Signal.USR1 : Signal.KILL);
            assertThat(ended.process().exitValue() == 0).isEqualTo(way != Way.SIGKILL);
            assertThat(net.kernelRoutes(RELAY)).isEqualTo(routes);
            assertThat(net.tryPing(0, "fd00::1:2")).isTrue();
            net.on(2).ip("address delete 10.9.0.1/32 dev mesh0");

            net.start(RELAY);
            net.awaitNoRoute(RELAY, "10.9.0.1");
            net.awaitNoRoute(0, "10.9.0.1");
            net.assertNewAddressIsLearned(0, 2);
        });

        deletions.process().destroy();
        assertThat(deletions.out()).contains("Deleted 10.9.0.1 ").doesNotContain("Deleted 10.1.0.", "Deleted fd00::1:");
    }

    @Test
    void stoppingForGoodAfterAHandoverWithdrawsTheRoutesAndRestoresTheSysctls() {
        stopByCommand("stop");
        net.on(RELAY).setSysctl("ipv4/conf/mesh0/forwarding", 0);
        net.converge();
        mesh.stop(RELAY, Signal.USR1);
        net.start(RELAY);
        net.assertNewAddressIsLearned(0, 2);

        assertThat(stopByCommand("stop").process().exitValue()).isZero();

        assertThat(net.on(RELAY).ip("route show table all protocol 143")).isEmpty();
        assertThat(net.on(RELAY).sysctl("ipv4/conf/mesh0/forwarding")).isEqualTo("0");
        net.await(
                "the ends drop their routes",
                () -> net.kernelRoutes(0).isEmpty() && net.kernelRoutes(2).isEmpty());
    }

    private static ChildProcess stopByCommand(String... command) {
        net.ask(RELAY, command);
        assertThat(StatusClient.ask(mesh.node(RELAY), "status")).isEmpty();
        return mesh.awaitEnd(RELAY);
    }
}
