package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.benchmark.MultipathBenchmark;
import org.starmesh.lab.benchmark.TwoPaths;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.lab.traffic.DataPorts;
import org.starmesh.text.input.JsonValue;

/** STARA shares flows between two paths. The bounds allow for a loaded machine; the benchmark has the figures. */
class MultipathIT {
    private static final int FLOWS = 100;

    @RegisterExtension
    final TestMesh net = TestMesh.forEachTest();

    @Test
    void unequalPathsAreFilledToEqualDelayWithClocksHoursApart() {
        Needs.lab(Tool.TC, Tool.FAKETIME);
        TwoPaths.Shape shape = new TwoPaths.Shape(TwoPaths.MIN_NODES, 4, false, true);
        TwoPaths paths = new TwoPaths(net.build(TwoPaths.layout(shape)), shape);
        paths.start(new DaemonSetup(DaemonKind.of(Mode.STARA), false), true);

        String json = new MultipathBenchmark(shape, false, true, 15, 10)
                .measure(paths)
                .json();

        System.out.println("stara: " + json);
        JsonValue figures = JsonValue.parse(json);
        assertThat(figures.get("times_fast_alone").asDouble()).isGreaterThan(1.3);
        assertThat(figures.get("delay_difference_percent").asDouble())
                .as("a full slow queue would make it 100")
                .isLessThan(50);
        assertThat(figures.get("local_on_slow_percent").asDouble()).isBetween(10.0, 55.0);
        assertThat(figures.get("forwarded_on_slow_percent").asDouble()).isBetween(10.0, 55.0);
    }

    @Test
    void ipv6IsSharedByFlowAndProbesEndWithTheTraffic() {
        Needs.lab(Tool.PING);
        Mesh mesh = net.build(MeshLayout.ring(4));
        Namespace host = mesh.lab().addNamespace("host");
        net.on(0)
                .ip(
                        "link add lan0 up type veth peer name eth0 netns " + host.name(),
                        "address add fd00::a:1/112 dev lan0 nodad");
        host.ip("link set eth0 up", "address add fd00::a:2/112 dev eth0 nodad", "route add default via fd00::a:1");
        net.configure(0, "announce = ['fd00::a:0/112']");
        for (int node = 0; node < 4; node++) {
            net.on(node).ip("address add fd00::" + (node + 1) + "/128 dev mesh0");
            net.start(node, "--mode", "stara");
        }
        IntStream.range(0, 4).forEach(node -> net.awaitNeighbors(node, 2));
        net.await(
                "the host is answered",
                () -> ModeMesh.ping(host, "-W", "1", "fd00::3").contains(" 1 received"));

        for (Namespace origin : List.of(net.on(0), host)) {
            net.await("both relays carry flows of " + origin.name(), () -> {
                long[] before = {relayed(1), relayed(3)};
                sendFlows(origin);
                return relayed(1) - before[0] > FLOWS / 5 && relayed(3) - before[1] > FLOWS / 5;
            });
        }
        assertThat(net.ask(0, "routes")).containsPattern("fd00::3/128 +fe80\\S+.* weight \\d+, fe80\\S+.* weight \\d+");

        // Delay probes travel through the relays. They must not count as data, or the route to a relay would never
        // expire.
        for (int node = 0; node < 4; node++) {
            net.reload(
                    node, (node == 0 ? "announce = ['fd00::a:0/112']" : "") + "\n[discovery]\nroute_lifetime = '2s'");
        }
        ChildProcess flow = net.on(0).start(List.of("ping", "-q", "-i", "0.1", net.address(2)));
        ModeMesh.assertPingAnswered(net.on(0), net.address(1));
        net.awaitNoRoute(0, net.address(1));
        assertThat(net.kernelDestinations(0)).contains(net.address(2));
        flow.process().destroy();
        net.awaitNoRoute(0, net.address(2));

        mesh.stop(0, Lab.Signal.TERM);
        assertThat(net.on(0).sysctl("ipv4/fib_multipath_hash_policy")).isEqualTo("0");
        assertThat(net.on(0).sysctl("ipv6/fib_multipath_hash_policy")).isEqualTo("0");
    }

    /**
     * The IPv6 packets that the node has forwarded. These include the destination's ICMP errors, which the kernel
     * limits to a few.
     */
    private long relayed(int node) {
        return Long.parseLong(net.on(node)
                .run("grep", "Ip6OutForwDatagrams", "/proc/net/snmp6")
                .replaceAll(".*\\s(?=\\d)|\\s", ""));
    }

    private static void sendFlows(Namespace origin) {
        origin.call(() -> {
            for (int flow = 0; flow < FLOWS; flow++) {
                try (DatagramChannel socket = DatagramChannel.open()) {
                    socket.send(ByteBuffer.allocate(8), new InetSocketAddress("fd00::3", DataPorts.FIRST));
                }
            }
            return true;
        });
    }
}
