package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.modes.ModeMesh.FAR;
import static org.starmesh.lab.modes.ModeMesh.NEAR;
import static org.starmesh.lab.modes.ModeMesh.OUTSIDER;
import static org.starmesh.lab.modes.ModeMesh.assertPingAnswered;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.kernel.packet.Checksum;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Capture;
import org.starmesh.lab.rig.TestMesh;
import org.starmesh.text.input.JsonValue;

/** The checks for a mode whose daemons carry the data themselves, inside UDP datagrams. */
record SourceRoutingChecks(ModeMesh rig, TestMesh net) {
    private static final int ECHO_BYTES = 84;

    SourceRoutingChecks(ModeMesh rig) {
        this(rig, rig.net);
    }

    /**
     * Records a data datagram from node 1 to node 0 and replays it: with a TTL that shows it was routed, from a node
     * that is no neighbor, for an address that node 0 does not announce, and cut short. Only the unchanged replay may
     * be delivered.
     */
    void forgeries() {
        byte[] real = recordEchoRequest();
        net.on(NEAR).ip("address add 172.16.0.1/32 dev lo");
        long echoes = net.on(NEAR).snmpCounter("Icmp", "InEchos");

        sendToNear(1, 64, real, "off_link");
        sendToNear(OUTSIDER, 255, real, "stranger");
        sendToNear(1, 255, readdressed(real, 0xac100001), "not_announced");
        sendToNear(1, 255, Arrays.copyOf(real, 3), "malformed");
        assertThat(net.on(NEAR).snmpCounter("Icmp", "InEchos")).isEqualTo(echoes);

        sendToNear(1, 255, real, "delivered");
        net.await("the true one is taken", () -> net.on(NEAR).snmpCounter("Icmp", "InEchos") == echoes + 1);
    }

    private byte[] recordEchoRequest() {
        Capture capture = Capture.start(rig.mesh.node(NEAR), DaemonPorts.ENCAPSULATED_DATA);
        assertPingAnswered(net.on(1), net.address(NEAR));
        net.await(
                "tcpdump has the request",
                () -> capture.tcpdump().outFile().toFile().length() > 2 * ECHO_BYTES);
        try {
            List<Capture.Datagram> datagrams = capture.finish();
            assertThat(rig.mesh
                            .lab()
                            .start(
                                    List.of(
                                            Launcher.path(),
                                            "decode",
                                            capture.file().toString()),
                                    "")
                            .result())
                    .contains("10.1.0.2 > 10.1.0.1", "data");
            return HexFormat.of()
                    .parseHex(datagrams.stream()
                            .filter(each -> each.from().equals(net.address(1)))
                            .findFirst()
                            .orElseThrow()
                            .hexPayload());
        } catch (IOException e) {
            throw new LabException("cannot read the capture", e);
        }
    }

    private static byte[] readdressed(byte[] datagram, int destination) {
        byte[] changed = datagram.clone();
        ByteBuffer inner = ByteBuffer.wrap(changed).slice(changed.length - ECHO_BYTES, ECHO_BYTES);
        inner.putInt(IpHeader.IPV4_DESTINATION, destination).putShort(IpHeader.IPV4_CHECKSUM, (short) 0);
        inner.putShort(IpHeader.IPV4_CHECKSUM, Checksum.of(inner, 0, IpHeader.IPV4_BYTES, 0));
        return changed;
    }

    private void sendToNear(int from, int ttl, byte[] datagram, String outcome) {
        long before = rig.data(NEAR, outcome);
        Namespace sender = net.on(from);
        sender.ip("route add " + net.address(NEAR) + " dev mesh0 hoplimit " + ttl);
        try {
            sender.call(() -> {
                try (DatagramSocket socket = new DatagramSocket()) {
                    socket.send(new DatagramPacket(
                            datagram,
                            datagram.length,
                            new InetSocketAddress(net.address(NEAR), DaemonPorts.ENCAPSULATED_DATA)));
                }
                return true;
            });
        } finally {
            sender.ip("route delete " + net.address(NEAR) + " dev mesh0");
        }
        net.await("it counts as " + outcome, () -> rig.data(NEAR, outcome) > before);
    }

    /** The ends of the cut link know a detour and repair the route locally, so no route error goes to the sources. */
    void repairedInSilence(Runnable cutUnderTraffic) {
        assertPingAnswered(net.on(NEAR), net.address(FAR));
        long errors = updates("error");
        long repaired = rig.data(2, "repaired");
        cutUnderTraffic.run();

        assertThat(rig.data(2, "repaired")).isGreaterThan(repaired);
        assertThat(updates("error")).isEqualTo(errors);
    }

    /** The updates that all nodes have sent under the rules whose names contain the word. */
    private long updates(String word) {
        List<Long> counts = new ArrayList<>();
        for (int node = 0; node < OUTSIDER; node++) {
            for (JsonValue counter : net.counters(node).get("updates").members()) {
                if (counter.name().contains(word)) {
                    counts.add(counter.asLong());
                }
            }
        }
        assertThat(counts).as("counters of rules named " + word).isNotEmpty();
        return counts.stream().mapToLong(count -> count).sum();
    }
}
