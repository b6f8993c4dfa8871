package org.starmesh.lab.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.traffic.UdpFlows;

/** Tests the emulated air itself, on a line of three nodes with static routes and no daemon. */
class BridgeAirIT {
    private static final MeshLayout LINE = MeshLayout.line(3);
    private static final int PORT = 7000;
    private static Mesh mesh;

    @BeforeAll
    static void build() {
        Needs.lab();
        mesh = Mesh.of(LINE);
        mesh.addStaticRoutesAlongLine();
        // With no IPv6 and no ARP, the only frames are those that a test sends.
        for (MeshNode node : mesh.nodes()) {
            node.namespace().setSysctl("ipv6/conf/mesh0/disable_ipv6", 1);
            node.namespace().ip("link set mesh0 address 02:00:00:00:00:0" + node.number());
            for (MeshNode other : mesh.nodes()) {
                node.namespace()
                        .ip("neighbor replace " + other.address() + " lladdr 02:00:00:00:00:0" + other.number()
                                + " dev mesh0");
            }
        }
    }

    @BeforeEach
    void mend() {
        mesh.bridge().arrange(LINE);
    }

    @AfterAll
    static void remove() {
        if (mesh != null) {
            mesh.close();
        }
    }

    @Test
    void aBroadcastReachesOnlyNeighbors() throws Exception {
        assertThat(sendAndCount(0, 1, "255.255.255.255", 10)).isEqualTo(10);
        assertThat(sendAndCount(0, 2, "255.255.255.255", 10)).isZero();
    }

    @Test
    void lossIsPerDirectionAndRetriesSpareUnicast() throws Exception {
        mesh.bridge().arrange(LINE.with(new MeshLayout.DirectedLink(0, 1, 0), Loss.withMacRetries(0.5)));

        // Each margin is more than six standard deviations.
        assertThat(sendAndCount(0, 1, "255.255.255.255", 2000)).isCloseTo(1000, within(140));
        assertThat(sendAndCount(0, 1, mesh.node(1).address(), 2000)).isCloseTo(1875, within(70));
        assertThat(sendAndCount(1, 0, "255.255.255.255", 2000)).isEqualTo(2000);
    }

    @Test
    void aFrameIsCountedOnceAndWholeWhoeverHearsIt() throws Exception {
        Air.Count before = mesh.bridge().controlTraffic();

        sendAndCount(1, 0, "255.255.255.255", 10);

        assertThat(mesh.bridge().controlTraffic().since(before)).isEqualTo(new Air.Count(10, 10 * (14 + 20 + 8 + 1)));
    }

    @Test
    void packetsCountTheirHopsAndAreNotControlTraffic() {
        Air.Count before = mesh.bridge().controlTraffic();
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.all(3), 50)) {
            assertThat(Wait.until(Duration.ofSeconds(10), () -> traffic.allDeliveredSince(Double.NEGATIVE_INFINITY)))
                    .isTrue();

            assertThat(traffic.finish().lost()).isZero();
            assertThat(traffic.hops(new Pair(0, 1))).isEqualTo(1);
            assertThat(traffic.hops(new Pair(2, 0))).isEqualTo(2);
        }
        assertThat(mesh.bridge().controlTraffic()).isEqualTo(before);
    }

    @Test
    void aCutStopsTrafficAndLeavesTheCarrier() {
        mesh.bridge().arrange(LINE.without(1, 2));

        assertThat(mesh.awaitReachable(List.of(new Pair(0, 2)), Duration.ofMillis(500)))
                .isEmpty();
        assertThat(mesh.awaitReachable(List.of(new Pair(0, 1)), Duration.ofSeconds(10)))
                .isPresent();
        assertThat(mesh.node(2).namespace().ip("link show mesh0")).contains("LOWER_UP");
    }

    private static int sendAndCount(int from, int at, String address, int count) throws Exception {
        try (DatagramSocket sender = mesh.node(from)
                        .namespace()
                        .call(() -> new DatagramSocket(
                                new InetSocketAddress(mesh.node(from).address(), 0)));
                DatagramSocket receiver = mesh.node(at).namespace().call(() -> new DatagramSocket(PORT))) {
            int heard = 0;
            for (int sent = 1; sent <= count; sent++) {
                sender.send(new DatagramPacket(new byte[1], 1, InetAddress.getByName(address), PORT));
                if (sent % 50 == 0 || sent == count) {
                    heard += drain(receiver, sent == count ? 200 : 1);
                }
            }
            return heard;
        }
    }

    private static int drain(DatagramSocket socket, int quietMillis) throws Exception {
        socket.setSoTimeout(quietMillis);
        for (int received = 0; ; received++) {
            try {
                socket.receive(new DatagramPacket(new byte[1], 1));
            } catch (SocketTimeoutException quiet) {
                return received;
            }
        }
    }
}
