package org.starmesh.lab.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.Refusal;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/**
 * Nodes 0 to 2 are a line of daemons. Node 3, in range of node 0, runs none: bad datagrams and bad commands come from
 * there.
 */
class BadInputIT {
    private static final int SPARE = 3;

    @RegisterExtension
    static final TestMesh net = TestMesh.forAllTests();

    private static Mesh mesh;
    private static byte[] realPacket;

    @BeforeAll
    static void start() throws IOException {
        mesh = net.build(MeshLayout.line(4).without(2, SPARE).with(0, SPARE, Loss.NONE));
        try (DatagramSocket listener = spare().call(() -> new DatagramSocket(DaemonPorts.STARMESH))) {
            spare().setSysctl("ipv4/conf/all/rp_filter", 0);
            spare().setSysctl("ipv4/conf/mesh0/rp_filter", 0);
            List.of(0, 1, 2).forEach(node -> mesh.start(node, DaemonKind.STAR.command(mesh.node(node))));
            DatagramPacket packet = new DatagramPacket(new byte[1500], 1500);
            listener.setSoTimeout((int) TestMesh.LIMIT.toMillis());
            listener.receive(packet);
            realPacket = Arrays.copyOf(packet.getData(), packet.getLength());
        }
        assertThat(mesh.awaitReachable(Pair.all(3), TestMesh.LIMIT)).isPresent();
    }

    @Test
    void malformedDatagramsAreCountedAndChangeNothing() throws IOException {
        Random random = new Random(1);
        List<byte[]> garbage = new ArrayList<>(List.of(new byte[0], new byte[1400]));
        while (garbage.size() < 300) {
            // The first byte is valid, so that the noise gets past the version check.
            byte[] noise = new byte[200 + random.nextInt(1000)];
            random.nextBytes(noise);
            noise[0] = realPacket[0];
            garbage.add(garbage.size() % 10 == 0 ? Arrays.copyOf(realPacket, 1 + random.nextInt(3)) : noise);
        }

        assertDropped(garbage, spare(), "255.255.255.255", 0, "malformed");
    }

    @Test
    void aTruePacketFromTwoHopsAwayIsCountedAndChangesNothing() throws IOException {
        assertDropped(Collections.nCopies(100, realPacket), mesh.node(0).namespace(), net.address(2), 2, "off_link");
    }

    @Test
    void missingPrivilegesAreNamed() {
        Needs.lab(Prerequisites.Tool.SETPRIV);
        List<String> command =
                new ArrayList<>(List.of("setpriv", "--bounding-set=-net_admin,-net_raw", "--inh-caps=-all"));
        command.addAll(DaemonKind.STAR.command(mesh.node(SPARE)));

        Refusal.assertOneLine(spare().start(command), "CAP_NET_ADMIN");
    }

    @Test
    void aRoutingPortInUseIsNamed() throws IOException {
        try (DatagramSocket other = spare().call(() -> new DatagramSocket(DaemonPorts.STARMESH))) {
            Refusal.assertOneLine(
                    spare().start(DaemonKind.STAR.command(mesh.node(SPARE))), "" + other.getLocalPort(), "in use");
        }
    }

    @Test
    void aMetricsPortInUseIsNamed() throws IOException {
        try (ServerSocket other = spare().call(() -> new ServerSocket(DaemonPorts.STARMESH))) {
            Refusal.assertOneLine(
                    spare().start(DaemonKind.STAR.command(mesh.node(SPARE))), "" + other.getLocalPort(), "--metrics");
        }
    }

    @Test
    void aSecondDaemonOnTheSameSocketIsRefusedAndTheFirstGoesOn() {
        MeshNode node = mesh.node(0);
        List<String> routes = net.kernelRoutes(0);

        Refusal.assertOneLine(
                node.namespace().start(DaemonKind.STAR.command(node)),
                node.file("sock").toString());

        assertThat(net.json(0, "status").get("routes").asLong()).isEqualTo(2);
        assertThat(net.kernelRoutes(0)).isEqualTo(routes);
        assertThat(node.namespace().sysctl("ipv4/conf/mesh0/forwarding")).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"status", "neighbors", "routes", "topology"})
    void aCommandWithNoDaemonToAskSaysSo(String command) {
        MeshNode node = mesh.node(SPARE);

        Refusal.assertOneLine(
                spare().start(Launcher.query(node, command)), node.file("sock").toString());
    }

    @Test
    void anUnknownModeListsTheKnownOnes() {
        List<String> command = new ArrayList<>(DaemonKind.STAR.command(mesh.node(SPARE)));
        command.addAll(List.of("--mode", "olsr"));

        Refusal.assertOneLine(spare().start(command), "olsr", "star-ora");
    }

    private static void assertDropped(List<byte[]> datagrams, Namespace sender, String to, int victim, String reason)
            throws IOException {
        List<String> routes = net.kernelRoutes(victim);
        JsonValue before = net.counters(victim);
        int logLines = net.log(victim).size();
        int neighbors = net.json(victim, "neighbors").get("neighbors").items().size();
        String usualTtl = sender.sysctl("ipv4/ip_default_ttl");

        // The highest TTL, which the daemons themselves send with.
        sender.setSysctl("ipv4/ip_default_ttl", 255);
        String from = sender.equals(spare()) ? net.address(SPARE) : net.address(0);
        try (DatagramSocket socket = sender.call(() -> new DatagramSocket(new InetSocketAddress(from, 0)))) {
            for (byte[] datagram : datagrams) {
                socket.send(
                        new DatagramPacket(datagram, datagram.length, InetAddress.getByName(to), DaemonPorts.STARMESH));
                Wait.seconds(0.005);
            }
        } finally {
            sender.setSysctl("ipv4/ip_default_ttl", Integer.parseInt(usualTtl));
        }

        long expected = TestMesh.sum(before.get("dropped")) + datagrams.size();
        net.await("each is counted", () -> TestMesh.sum(net.counters(victim).get("dropped")) >= expected);
        JsonValue after = net.counters(victim);
        assertThat(after.get("dropped").get(reason).asLong())
                .isGreaterThan(before.get("dropped").get(reason).asLong());
        assertThat(after.get("link_failures")).isEqualTo(before.get("link_failures"));
        assertThat(net.kernelRoutes(victim)).isEqualTo(routes);
        assertThat(net.json(victim, "neighbors").get("neighbors").items()).hasSize(neighbors);
        assertThat(net.log(victim)).hasSizeLessThanOrEqualTo(logLines + 5);
    }

    private static Namespace spare() {
        return mesh.node(SPARE).namespace();
    }
}
