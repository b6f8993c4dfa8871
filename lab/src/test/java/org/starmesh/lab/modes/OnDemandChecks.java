package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.modes.ModeMesh.FAR;
import static org.starmesh.lab.modes.ModeMesh.NEAR;
import static org.starmesh.lab.modes.ModeMesh.OUTSIDER;
import static org.starmesh.lab.modes.ModeMesh.assertPingAnswered;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Air;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.DataPorts;

/** The checks for modes that find routes on demand. */
record OnDemandChecks(ModeMesh rig, TestMesh net) {
    private static final int LIFETIME_SECONDS = 3;
    private static final int SCAN_SECONDS = 4;

    OnDemandChecks(ModeMesh rig) {
        this(rig, rig.net);
    }

    void expiry() {
        net.reload(NEAR, rig.configuration(NEAR, "[discovery]\nroute_lifetime = '" + LIFETIME_SECONDS + "s'"));
        // This default route will expire during the test. The more specific routes that are in use must survive that.
        assertPingAnswered(net.on(NEAR), ModeMesh.BEYOND_GATEWAY);
        String unused = rig.freshAddress();
        String slow = rig.freshAddress();
        String fast = rig.freshAddress();
        List<ChildProcess> flows = List.of(
                net.on(NEAR).start(List.of("ping", "-q", "-i", "0.5", slow)),
                net.on(NEAR).start(List.of("ping", "-q", "-i", "0.005", fast)));
        try {
            net.await(
                    "the flows have routes",
                    () -> rig.routedPrefixes(NEAR).containsAll(List.of(slow + "/32", fast + "/32")));
            assertPingAnswered(net.on(NEAR), unused);
            long released = rig.data(NEAR, "released");
            double until = Wait.now() + 2 * LIFETIME_SECONDS + 1;
            net.await("the unused route expires", () -> {
                List<String> routed = rig.routedPrefixes(NEAR);
                assertThat(routed).contains(slow + "/32", fast + "/32");
                return Wait.now() > until && !routed.contains(unused + "/32") && !routed.contains("0.0.0.0/0");
            });
            assertThat(rig.data(NEAR, "released"))
                    .as("packets that had to wait")
                    .isEqualTo(released);
            assertThat(net.kernelDestinations(NEAR)).doesNotContain(unused);
            assertPingAnswered(net.on(NEAR), unused);
        } finally {
            flows.forEach(flow -> flow.process().destroy());
            net.reload(NEAR, rig.configuration(NEAR, ""));
        }
    }

    void healing() {
        List<String> before = catchAllRoutes();
        assertThat(before)
                .anyMatch(route -> route.startsWith("10.1.128.0/17") && route.contains("src 10.1.0.1 metric 14301"));
        for (String damage : List.of("route flush protocol 143", "link set starmesh0 down", "link delete starmesh0")) {
            net.on(NEAR).ip(damage);
            net.await(
                    "the routes are back after: " + damage,
                    () -> catchAllRoutes().equals(before));
        }
        assertPingAnswered(net.on(NEAR), rig.freshAddress());
        assertPingAnswered(net.on(NEAR), "fd00::6");
        assertThat(net.on(NEAR).sysctl("ipv4/conf/starmesh0/accept_local")).isEqualTo("1");
    }

    void reloadedPrefixes() {
        List<String> before = catchAllRoutes();
        net.reload(NEAR, rig.configuration(NEAR, "").replace("192.168.0.0/16", "10.0.0.0/8"));
        net.await("the new prefix is routed", () -> net.kernelDestinations(NEAR).contains("10.0.0.0/8"));
        assertThat(net.kernelDestinations(NEAR)).contains("10.1.0.0/17").doesNotContain("192.168.0.0/16");
        assertThat(net.json(NEAR, "status").get("implied_mesh_prefixes")).hasToString("[fd00::/64]");

        net.reload(NEAR, rig.configuration(NEAR, ""));
        net.await("the old routes are back", () -> catchAllRoutes().equals(before));
    }

    private List<String> catchAllRoutes() {
        return net.on(NEAR)
                .run("ip", "route", "show", "table", "all", "protocol", "143")
                .lines()
                .filter(route -> route.contains("starmesh0"))
                .sorted()
                .toList();
    }

    void missingDevice() {
        List<String> command = new ArrayList<>(
                List.of("unshare", "--mount", "sh", "-c", "mount -t tmpfs none /dev/net && exec \"$@\"", "sh"));
        command.addAll(DaemonKind.STAR.command(rig.mesh.node(OUTSIDER)));
        command.addAll(List.of("--mode", rig.mode.label()));
        ChildProcess refused = net.on(OUTSIDER).start(command);

        assertThat(refused.awaitExit()).isOne();
        assertThat(refused.err().lines()).singleElement().asString().contains("/dev/net/tun", "modprobe tun");
    }

    void scan() {
        assertPingAnswered(net.on(NEAR), net.address(FAR));
        Air.Count before = rig.mesh.bridge().controlTraffic();
        double start = Wait.now();
        net.on(NEAR).call(() -> {
            try (DatagramChannel scanner = DatagramChannel.open()) {
                scanner.configureBlocking(false);
                for (int third = 1; third < 255; third++) {
                    for (int fourth = 0; fourth < 256; fourth++) {
                        scanner.send(
                                ByteBuffer.allocate(1000),
                                new InetSocketAddress("10.1." + third + "." + fourth, DataPorts.FIRST));
                    }
                    Wait.seconds(SCAN_SECONDS / 256.0);
                }
            }
            return true;
        });
        double framesPerSecond =
                rig.mesh.bridge().controlTraffic().since(before).frames() / (Wait.now() - start) / OUTSIDER;
        double megabytes = ProcessUsage.peakMegabytes(rig.mesh.daemon(NEAR));
        rig.report("control frames during a scan of a /16", framesPerSecond, "a node and second");
        rig.report("most memory, after the scan", megabytes, "MB");

        assertThat(rig.data(NEAR, "queue_full") + rig.data(NEAR, "unreachable")).isGreaterThan(5000);
        assertThat(framesPerSecond).isLessThan(60);
        assertThat(megabytes).isLessThan(128);
        net.await("routes in use still work", () -> net.tryPing(NEAR, net.address(FAR)));
        net.await("new routes are found again", () -> net.tryPing(NEAR, "fd00::7"));
    }
}
