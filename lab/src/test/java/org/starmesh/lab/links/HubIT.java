package org.starmesh.lab.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Lab.Signal;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.rig.WireGuard;

/**
 * A hub with two spokes on one WireGuard interface that has no link-local address. The first spoke's broadcasts reach
 * the hub. The second has narrow AllowedIPs, and calls it.
 */
class HubIT {
    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    private final List<WireGuard> tunnels = new ArrayList<>();

    @AfterEach
    void closeTunnels() {
        tunnels.forEach(WireGuard::close);
    }

    @Test
    void spokesReachEachOtherInBothFamiliesAndDoctorMendsAllowedIps() {
        Needs.lab(Tool.PING, Tool.WIREGUARD_GO, Tool.WG);
        Mesh mesh = net.build(MeshLayout.line(3));
        start(mesh);
        net.await("IPv6 crosses the hub", () -> net.tryPing(0, "fd00::2"));

        net.assertNoLossDuring(Pair.bothWays(0, 2), () -> {
            mesh.stop(1, Signal.USR1);
            net.start(1, tunnels.get(1).name());
            net.on(2).ip("address add 172.20.0.1/32 dev " + tunnels.get(2).name());
            net.awaitRoute(0, "172.20.0.1");
        });

        Matcher command = Pattern.compile("wg set .*172.20.0.1/32").matcher(net.doctor(1));
        assertThat(command.find()).isTrue();
        assertThat(net.tryPing(0, "172.20.0.1")).isFalse();
        net.on(1).run("sh", "-c", command.group());
        assertThat(net.tryPing(0, "172.20.0.1")).isTrue();
        assertThat(net.doctor(1)).doesNotContain("AllowedIPs");
        assertThat(net.tryPing(0, "fd00::2")).isTrue();
        net.assertNoLinkFailed(0);
        net.assertNoLinkFailed(2);
    }

    /** Node 1 is the hub. The radio carries only the tunnels, under another name. */
    private void start(Mesh mesh) {
        for (int node = 0; node < 3; node++) {
            WireGuard tunnel = WireGuard.on(mesh.node(node));
            tunnels.add(tunnel);
            net.on(node)
                    .ip(
                            "address flush dev mesh0",
                            "link set mesh0 down",
                            "link set mesh0 name wan0 up",
                            "address add 192.0.2." + (node + 1) + "/24 dev wan0",
                            "address add " + net.address(node) + "/32 dev " + tunnel.name(),
                            "address add fd00::" + node + "/128 dev " + tunnel.name());
        }
        WireGuard hub = tunnels.get(1);
        for (int spoke : List.of(0, 2)) {
            hub.addPeer(tunnels.get(spoke), net.address(spoke) + ",fd00::" + spoke);
            tunnels.get(spoke)
                    .addPeer(
                            hub,
                            spoke == 0 ? "0.0.0.0/0,::/0" : "10.0.0.0/8,fd00::/8",
                            "endpoint",
                            "192.0.2.2:" + WireGuard.PORT);
        }
        net.configure(2, "[[interface]]\nname = 'wg*'\npeers = ['" + net.address(1) + "']");
        for (int node = 0; node < 3; node++) {
            net.start(node, tunnels.get(node).name());
        }
    }
}
