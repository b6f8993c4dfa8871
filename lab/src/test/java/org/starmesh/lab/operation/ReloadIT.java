package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.TestMesh;

/** The files of a line of three change while its ends exchange packets. */
class ReloadIT {
    private static final int RELAY = 1;
    private static final String ANNOUNCING = "announce = [\"192.0.2.0/24\"]\n";

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;

    @BeforeAll
    static void start() {
        mesh = net.build(MeshLayout.line(3));
        List.of(0, 1, 2).forEach(node -> net.configure(node, ""));
        net.converge();
    }

    @BeforeEach
    void reset() {
        List.of(0, 1, 2).forEach(node -> net.reload(node, ""));
        net.await("only the nodes are routed", () -> net.kernelRoutes(0).size() == 2);
    }

    @Test
    void sighupAndTheCommandApplyChangesWithoutLosingAPacketOrANeighbor() {
        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            net.configure(RELAY, ANNOUNCING + """
                    [[interface]]
                    name = "mesh*"
                    type = "wireless"
                    cost = 77
                    hello_interval = "2s"
                    """);
            mesh.lab().signal(mesh.daemon(RELAY), Signal.HUP);
            net.awaitRoute(0, "192.0.2.0/24");
            net.await(
                    "the cost applies", () -> net.neighbor(RELAY, 0).get("cost").asLong() == 77);
            assertThat(net.neighbor(RELAY, 0).get("type").asString()).isEqualTo("wireless");

            net.reload(RELAY, "announce = [\"198.51.100.0/24\"]");
            net.awaitRoute(2, "198.51.100.0/24");
            net.awaitNoRoute(2, "192.0.2.0/24");
            net.await(
                    "the cost is measured again",
                    () -> net.neighbor(RELAY, 0).get("cost").asLong() != 77);
        });
        List.of(0, 1, 2).forEach(net::assertNoLinkFailed);
    }

    @Test
    void aBadFileLeavesTheRunningConfigurationAndSaysWhy() {
        net.reload(RELAY, ANNOUNCING);
        net.awaitRoute(0, "192.0.2.0/24");
        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            net.configure(RELAY, "announce = [\"198.51.100.0/24\"]\ndrfit = 2.0\n");
            ChildProcess refused = net.command(RELAY, "reload");
            assertThat(refused.awaitExit()).isNotZero();
            assertThat(refused.err()).contains("drfit", "drift", ":2:1");

            net.configure(RELAY, "anounce = []\n");
            mesh.lab().signal(mesh.daemon(RELAY), Signal.HUP);
            net.awaitLog(RELAY, "anounce");
        });
        assertThat(net.kernelDestinations(0)).contains("192.0.2.0/24").doesNotContain("198.51.100.0/24");
    }

    @Test
    void aSettingThatNeedsARestartIsNamedWhileTheOthersApply() {
        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            net.configure(RELAY, ANNOUNCING + "port = 6000\n[kernel]\ntable = 7\n");
            ChildProcess reload = net.command(RELAY, "reload");
            reload.awaitExit();
            assertThat(reload.out() + reload.err()).contains("port", "table", "restart");
            net.awaitRoute(0, "192.0.2.0/24");
        });
        assertThat(net.kernelRoutes(RELAY)).hasSize(3).anyMatch(route -> route.startsWith("unreachable 192.0.2.0/24"));
    }

    @Test
    void aPrefixThatTheRelayDeniesIsNotRoutedIntoIt() {
        net.reload(2, ANNOUNCING);
        net.awaitRoute(0, "192.0.2.0/24");
        net.reload(RELAY, "[filter]\ndeny = [\"192.0.2.0/24\"]");
        List.of(RELAY, 0).forEach(node -> net.awaitNoRoute(node, "192.0.2.0/24"));
        net.reload(RELAY, "");
        net.awaitRoute(0, "192.0.2.0/24");
    }

    @Test
    void allowAndDenyListsChooseAmongLearnedPrefixes() {
        net.reload(2, "announce = [\"10.8.0.0/16\", \"10.9.1.0/24\", \"192.0.2.0/24\", \"0.0.0.0/0\"]");
        List<String> all = List.of("default", "10.1.0.2", "10.1.0.3", "10.8.0.0/16", "10.9.1.0/24", "192.0.2.0/24");
        net.await("all are learned", () -> net.kernelDestinations(0).equals(all));

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            net.reload(0, "[filter]\nallow = [\"10.0.0.0/8\", \"0.0.0.0/0 exact\"]\ndeny = [\"10.9.0.0/16\"]");
            net.await(
                    "only what is allowed stays",
                    () -> net.kernelDestinations(0).equals(all.subList(0, 4)));
            assertThat(net.kernelDestinations(RELAY)).contains("10.9.1.0/24", "192.0.2.0/24");

            net.reload(0, "");
            net.await("all are back", () -> net.kernelDestinations(0).equals(all));
        });
    }
}
