package org.starmesh.lab.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.starmesh.core.ip.IpHeader;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.MeshNode;

/** The control datagrams on a node's interface, as tcpdump records them. */
public record Capture(ChildProcess tcpdump, Path file) {
    private static final int FILE_HEADER_BYTES = 24;
    private static final int RECORD_HEADER_BYTES = 16;
    private static final int CAPTURED_LENGTH_OFFSET = 8;
    private static final int UDP_HEADER_BYTES = 8;

    public record Datagram(String from, String to, String hexPayload) {}

    public static Capture start(MeshNode node) {
        return start(node, DaemonPorts.STARMESH);
    }

    public static Capture start(MeshNode node, int port) {
        Needs.lab(Tool.TCPDUMP);
        Path file = node.file("pcap");
        ChildProcess tcpdump = node.namespace()
                .start(List.of(
                        "tcpdump",
                        "-Z",
                        "root",
                        "--immediate-mode",
                        "-Ui",
                        "mesh0",
                        "-w",
                        "-",
                        "ip and udp port " + port));
        assertThat(Wait.until(TestMesh.LIMIT, () -> tcpdump.err().contains("listening on")))
                .as(tcpdump.err())
                .isTrue();
        return new Capture(tcpdump, file);
    }

    public List<Datagram> finish() throws IOException {
        tcpdump.process().destroy();
        tcpdump.awaitExit();
        byte[] bytes = Files.readAllBytes(Files.copy(tcpdump.outFile(), file));
        ByteBuffer pcap = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
        List<Datagram> datagrams = new ArrayList<>();
        for (int at = FILE_HEADER_BYTES; at < pcap.limit(); ) {
            int start = at + RECORD_HEADER_BYTES;
            at = start + pcap.getInt(at + CAPTURED_LENGTH_OFFSET);
            int ip = start + Framing.ETHERNET_HEADER_BYTES;
            ByteBuffer packet = pcap.slice(ip, at - ip);
            int udpBytes = IpHeader.upperLayer(packet).orElseThrow().bytes().remaining();
            datagrams.add(new Datagram(
                    IpHeader.source(packet).toString(),
                    IpHeader.destination(packet).toString(),
                    HexFormat.of().formatHex(bytes, at - udpBytes + UDP_HEADER_BYTES, at)));
        }
        return datagrams;
    }
}
