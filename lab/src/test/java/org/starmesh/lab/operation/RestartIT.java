package org.starmesh.lab.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.rig.TestMesh;

/** The relay of a line of three stops and returns. */
class RestartIT {
    private static final int RELAY = 1;
    private static final List<String> SYSCTLS = List.of(
            "ipv4/ip_forward",
            "ipv4/conf/mesh0/forwarding",
            "ipv4/conf/all/send_redirects",
            "ipv4/conf/mesh0/send_redirects",
            "ipv4/conf/all/accept_redirects",
            "ipv4/conf/mesh0/accept_redirects",
            "ipv4/conf/all/rp_filter",
            "ipv4/conf/mesh0/rp_filter");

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
    void sigtermTellsTheNeighborsRemovesTheRoutesRestoresTheSysctlsAndExitsZero() {
        Namespace relay = mesh.node(RELAY).namespace();
        mesh.stop(RELAY, Signal.TERM);
        relay.setSysctl("ipv4/ip_forward", 0);
        relay.setSysctl("ipv4/conf/mesh0/send_redirects", 1);
        relay.setSysctl("ipv4/conf/mesh0/rp_filter", 1);
        List<String> before =
                SYSCTLS.stream().map(key -> key + "=" + relay.sysctl(key)).toList();
        net.converge();
        long goodbyes = net.counters(0).get("link_failures").get("goodbye").asLong();

        ChildProcess stopped = mesh.stop(RELAY, Signal.TERM);

        assertThat(stopped.process().exitValue()).isZero();
        assertThat(net.kernelRoutes(RELAY)).isEmpty();
        assertThat(SYSCTLS.stream().map(key -> key + "=" + relay.sysctl(key))).isEqualTo(before);
        assertThat(mesh.node(RELAY).file("sock")).doesNotExist();
        net.await(
                "the neighbors drop their routes",
                () -> net.kernelRoutes(0).isEmpty() && net.kernelRoutes(2).isEmpty());
        assertThat(net.counters(0).get("link_failures").get("goodbye").asLong()).isEqualTo(goodbyes + 1);
        assertThat(net.neighbor(0, RELAY).get("last_down_reason").asString()).isEqualTo("goodbye");
    }

    @Test
    void aRelayReturnsWithItsState() {
        mesh.stop(RELAY, Signal.TERM);
        assertThat(state()).isNotEmptyDirectory();

        restartAndAnnounce("10.9.0.1");
    }

    @Test
    void aRelayReturnsWithoutItsState() throws IOException {
        mesh.stop(RELAY, Signal.TERM);
        LabFiles.deleteTree(state());

        restartAndAnnounce("10.9.0.2");
    }

    @Test
    void aRelayReturnsAfterSigkill() {
        mesh.stop(RELAY, Signal.KILL);

        restartAndAnnounce("10.9.0.3");
    }

    @Test
    void aRelayReturnsAfterSigkillWithDamagedState() throws IOException {
        mesh.stop(RELAY, Signal.KILL);
        for (Path file : LabFiles.list(state())) {
            Files.write(file, new byte[] {0, -1, 0, -1});
        }

        restartAndAnnounce("10.9.0.4");
    }

    private static Path state() {
        return mesh.node(RELAY).file("state");
    }

    /**
     * Starts the relay again and gives it a new address. Old routes can outlive a daemon, so only a new route proves
     * that the neighbors accept the new daemon's updates.
     */
    private static void restartAndAnnounce(String address) {
        Namespace relay = mesh.node(RELAY).namespace();
        mesh.start(RELAY, DaemonKind.STAR.command(mesh.node(RELAY)));
        net.await("the new daemon is up", () -> !net.log(RELAY).isEmpty());
        relay.ip("address add " + address + "/32 dev mesh0");
        try {
            net.await(
                    "both ends learn " + address,
                    () -> net.kernelDestinations(0).contains(address)
                            && net.kernelDestinations(2).contains(address));
            net.converge();
            assertThat(net.json(RELAY, "status").get("duplicate_id").asBoolean())
                    .isFalse();
        } finally {
            relay.ip("address delete " + address + "/32 dev mesh0");
        }
        net.await(
                "both ends forget " + address,
                () -> net.kernelRoutes(0).size() == 2 && net.kernelRoutes(2).size() == 2);
    }
}
