package org.starmesh.kernel.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.starmesh.kernel.Namespace.address;

import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.Namespace;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Sysctl;

class UdpSocketTest extends InNamespace {
    private static final int PORT = 61269;
    private static final ByteBuffer HELLO =
            ByteBuffer.wrap(new byte[] {1, 2, 3}).asReadOnlyBuffer();

    private Namespace there;
    private UdpSocket near;
    private UdpSocket far;
    private InetAddress nearAddress;
    private InetAddress farAddress;

    @BeforeEach
    void moveTheFarEndAway() throws Exception {
        nearAddress = address("10.0.0.1");
        farAddress = address("10.0.0.2");
        there = new Namespace();
        here.ip("link set b0 netns " + there.path());
        there.ip("link set b0 up", "address add 10.0.0.2/32 dev b0");
        far = open(there, "b0");
        near = open(here, "a0");
    }

    private static UdpSocket open(Namespace namespace, String name) throws Exception {
        namespace.enter();
        Sysctl.of("net", "ipv4", "conf", "all", "rp_filter").write("0");
        Sysctl.of("net", "ipv4", "conf", name, "rp_filter").write("0");
        // Until the kernel has noticed the carrier, it drops what is sent.
        try (RouteNetlink own = RouteNetlink.open();
                KernelEvents events = KernelEvents.open(own)) {
            while (!namespace.device(name).isRunning()) {
                Namespace.awaitReadable(events.descriptor());
                events.read();
            }
        }
        return UdpSocket.open(namespace.device(name), PORT);
    }

    @AfterEach
    void closeSockets() {
        if (near != null) {
            near.close();
            far.close();
            there.close();
        }
    }

    @Test
    void aBroadcastReachesTheNeighborWithoutAnyRouteAndIsNotHeardBack() throws Exception {
        near.broadcast(nearAddress, HELLO);

        assertIsHelloFromNear(next(far));
        far.broadcast(farAddress, HELLO);
        assertThat(next(near).source()).isEqualTo(farAddress);
        assertThat(near.receive()).isEmpty();
    }

    @Test
    void aControlDatagramOvertakesTheDataInAQueue() throws Exception {
        here.ip("neighbor add 10.0.0.2 lladdr " + there.device("b0").mac().orElseThrow() + " dev a0");
        here.enter();
        // At this rate the queued data would take minutes to leave, so only a datagram that overtakes it can arrive.
        for (String queue : List.of("root handle 1: tbf rate 1kbit burst 1600 limit 1m", "parent 1:1 pfifo_fast")) {
            Process tc =
                    new ProcessBuilder("sh", "-c", "PATH=$PATH:/usr/sbin:/sbin; tc qdisc add dev a0 " + queue).start();
            Namespace.require(tc.waitFor() == 0, "tc cannot add " + queue);
        }
        try (BulkSocket data = BulkSocket.open(a0, true, PORT + 1)) {
            for (int i = 0; i < 400; i++) {
                data.send(nearAddress, farAddress, ByteBuffer.allocate(100), 100);
            }
            near.unicast(nearAddress, farAddress, HELLO);

            assertThat(next(far).payload()).isEqualTo(HELLO);
        }
    }

    @Test
    void datagramsAreMarkedAsNetworkControl() throws Exception {
        Bpf ipv4 = new Bpf()
                .load(Bpf.Field.ETHER_TYPE)
                .ifEqual(0x800, Bpf.NEXT, "no")
                .accept(64)
                .label("no")
                .drop();
        try (PacketTap tap = PacketTap.open(a0, ipv4, 4096)) {
            near.broadcast(nearAddress, HELLO);

            Namespace.awaitReadable(tap.descriptor());
            PacketTap.Frame frame = tap.receive().orElseThrow();
            assertThat(frame.type()).isEqualTo(PacketTap.OUTGOING);
            assertThat(frame.bytes().get(Framing.ETHERNET_HEADER_BYTES + 1)).isEqualTo((byte) 0xc0);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "route show",
                "route add 10.0.0.2/32 via 10.0.0.3 dev a0 onlink",
                "address add 10.0.0.7/16 dev a0\nroute add 10.0.0.2/32 via 10.0.0.3",
                "route add default via 10.0.0.3 dev a0 onlink",
                "route add 10.0.0.2/32 dev lo",
                "route add unreachable 10.0.0.2/32"
            })
    void unicastGoesStraightToTheNeighborWhateverTheRoutesSay(String routes) throws Exception {
        here.ip(routes);

        near.unicast(nearAddress, farAddress, HELLO);

        assertIsHelloFromNear(next(far));
    }

    @Test
    void anOrdinarySenderShowsItsLowerTtl() throws Exception {
        here.ip("route add 10.0.0.2/32 dev a0");
        try (var ordinary = new DatagramSocket()) {
            ordinary.send(new DatagramPacket(new byte[0], 0, farAddress, PORT));
        }

        assertThat(next(far))
                .matches(datagram -> datagram.ttl() == 64 && !datagram.payload().hasRemaining());
    }

    @Test
    void absentNeighborsCannotUseUpTheSendBuffer() throws Exception {
        for (int i = 0; i < 10_000; i++) {
            try {
                near.unicast(nearAddress, address("10.0.1." + i % 50), ByteBuffer.allocate(1200));
            } catch (KernelException refused) {
                assertThat(refused).hasMessageContaining("does not answer ARP");
            }
        }

        near.unicast(nearAddress, farAddress, HELLO);
        near.broadcast(nearAddress, HELLO);
        assertThat(List.of(next(far), next(far)))
                .allMatch(datagram -> datagram.payload().equals(HELLO));
    }

    @Test
    void thePortIsExclusiveOnEachInterface() throws Exception {
        UdpSocket.open(here.device("lo"), PORT).close();

        assertThatThrownBy(() -> UdpSocket.open(a0, PORT))
                .hasMessageContaining("port 61269 on a0")
                .isInstanceOfSatisfying(
                        KernelException.class,
                        failure -> assertThat(failure.errno()).isEqualTo(Errno.EADDRINUSE));
    }

    private static UdpSocket.Datagram next(UdpSocket socket) throws KernelException {
        Namespace.awaitReadable(socket.descriptor());
        return socket.receive().orElseThrow();
    }

    @Test
    void aBurstArrivesWholeAndInOrderWithTheKernelsTimes() throws Exception {
        List<ByteBuffer> payloads = IntStream.rangeClosed(1, 20)
                .mapToObj(i -> ByteBuffer.allocate(60 * i))
                .toList();
        long sentMicros = 1000 * System.currentTimeMillis();

        near.sendTrain(nearAddress, farAddress, payloads);

        for (ByteBuffer payload : payloads) {
            UdpSocket.Datagram datagram = next(far);
            assertThat(datagram.payload()).isEqualTo(payload);
            assertThat(datagram.arrivedMicros().orElseThrow())
                    .isBetween(sentMicros, 1000 * (System.currentTimeMillis() + 1));
        }
    }

    private void assertIsHelloFromNear(UdpSocket.Datagram datagram) {
        assertThat(datagram).isEqualTo(new UdpSocket.Datagram(nearAddress, PORT, 255, HELLO, datagram.arrivedMicros()));
    }
}
