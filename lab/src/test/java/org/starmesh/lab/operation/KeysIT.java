package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DatagramInjector;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Capture;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** Meshes that sign their control datagrams. */
class KeysIT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private Mesh mesh;

    @Test
    void aRunningMeshGainsRotatesAndDropsAKeyWithNoPacketLost() {
        mesh = net.build(MeshLayout.line(3));
        List<Integer> nodes = List.of(0, 1, 2);
        nodes.forEach(node -> configure(node, false));
        net.converge();
        String old = Launcher.keygen(mesh.lab());
        String fresh = Launcher.keygen(mesh.lab());
        assertThat(fresh).isNotEqualTo(old);
        List<Consumer<Integer>> steps = List.of(
                node -> configure(node, true, old),
                node -> configure(node, false, old),
                node -> configure(node, false, old, fresh),
                node -> configure(node, false, fresh),
                node -> configure(node, true, fresh),
                node -> configure(node, false));

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            for (int step = 0; step < steps.size(); step++) {
                for (int node : nodes) {
                    steps.get(step).accept(node);
                    net.ask(node, "reload");
                    // Old routes would carry the packets for a while even if the daemons rejected each other's
                    // datagrams.
                    net.assertNewAddressIsLearned(node, (node + 2) % 3);
                }
            }
        });
        nodes.forEach(net::assertNoLinkFailed);
    }

    @Test
    void aWrongKeyOrNoneMakesNoNeighborAndNoKeyIsEverShown() {
        mesh = net.build(MeshLayout.where(4, (a, b) -> a == 0));
        String key = Launcher.keygen(mesh.lab());
        configure(0, false, key);
        configure(1, false, key);
        configure(2, false, Launcher.keygen(mesh.lab()));
        configure(3, false);
        mesh.lab()
                .start(List.of("chmod", "644", mesh.node(1).file("keys").toString()), "")
                .result();
        IntStream.range(0, 4).forEach(node -> net.start(node));
        net.awaitRoute(0, net.address(1));

        net.awaitFinding(0, net.address(2), "key");
        net.awaitFinding(0, net.address(3), "sign");
        net.awaitFinding(3, net.address(0), "key");

        assertThat(net.json(0, "neighbors").get("neighbors").items()).hasSize(1);
        assertThat(net.kernelDestinations(0)).containsExactly(net.address(1));
        assertThat(net.kernelRoutes(2)).isEmpty();
        assertThat(net.kernelRoutes(3)).isEmpty();
        assertThat(net.log(1)).anyMatch(line -> line.contains("node1.keys") && line.contains("chmod"));
        assertThat(net.log(0)).noneMatch(line -> line.contains("chmod"));

        LabFiles.write(mesh.node(0).file("keys"), key + "!\n");
        ChildProcess refused = net.command(0, "reload");
        assertThat(refused.awaitExit()).isNotZero();
        assertThat(List.of(
                        refused.out() + refused.err(),
                        net.log(0).toString(),
                        net.log(1).toString(),
                        net.ask(0, "status"),
                        net.ask(0, "status", "--json"),
                        net.doctor(0),
                        net.metrics(0)))
                .noneMatch(text -> text.contains(key.substring(4, 20)));
    }

    @Test
    void aRecordingOfAWholeConversationIsWorthlessEvenToARestartedNode() throws IOException {
        mesh = net.build(MeshLayout.line(2));
        String key = Launcher.keygen(mesh.lab());
        List.of(0, 1).forEach(node -> configure(node, false, key));
        Capture capture = Capture.start(mesh.node(1));
        net.converge();
        net.assertNewAddressIsLearned(0, 1);
        List<Capture.Datagram> recording = capture.finish().stream()
                .filter(datagram -> datagram.from().equals(net.address(0)))
                .toList();
        assertThat(recording).extracting(Capture.Datagram::to).contains(DatagramInjector.BROADCAST, net.address(1));
        mesh.stop(0, Signal.TERM);
        net.awaitNoRoute(1, net.address(0));

        try (DatagramInjector impostor = new DatagramInjector(mesh.node(0))) {
            assertReplayIsRejected(recording, impostor);
            mesh.stop(1, Signal.TERM);
            LabFiles.deleteTree(mesh.node(1).file("state"));
            net.start(1);
            net.awaitRunning(1);
            assertReplayIsRejected(recording, impostor);
        }
    }

    private void assertReplayIsRejected(List<Capture.Datagram> recording, DatagramInjector impostor) {
        JsonValue before = net.counters(1);
        for (int round = 0; round < 3; round++) {
            recording.forEach(
                    datagram -> impostor.send(datagram.to(), HexFormat.of().parseHex(datagram.hexPayload())));
            Wait.seconds(0.5);
        }
        long dropped = TestMesh.sum(before.get("dropped")) + 2L * recording.size();
        net.await("the replays are counted", () -> TestMesh.sum(net.counters(1).get("dropped")) >= dropped);
        assertThat(net.json(1, "status").get("neighbors").asLong()).isZero();
        assertThat(net.counters(1).get("route_changes")).isEqualTo(before.get("route_changes"));
        assertThat(net.kernelRoutes(1)).isEmpty();
    }

    private void configure(int node, boolean acceptUnsigned, String... keys) {
        Path file = mesh.node(node).file("keys");
        LabFiles.write(file, String.join("\n", keys) + "\n");
        net.configure(node, keys.length == 0 ? "" : """
                [security]
                key_file = "%s"
                accept_unsigned = %s
                """.formatted(file.getFileName(), acceptUnsigned));
    }
}
