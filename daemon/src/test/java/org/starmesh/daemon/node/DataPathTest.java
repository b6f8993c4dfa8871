package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.starmesh.core.Action;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.daemon.sysctl.SysctlNeeds;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.packet.Bpf;
import org.starmesh.kernel.packet.Framing;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.socket.PacketTap;
import org.starmesh.kernel.socket.TunDevice;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.Poller;
import org.starmesh.text.Log;

/** The data path against the real kernel, with the test in the router's place. */
@ExtendWith(Isolated.class)
class DataPathTest {
    private static final int PORT = 61269;
    private static final MacAddress NEIGHBOR_MAC = new MacAddress(0x020000000002L);
    private static final SourceAddresses OWN =
            new SourceAddresses(List.of(), List.of(address("10.1.0.1"), address("fd00::1")), Map.of());

    private final List<String> warnings = new ArrayList<>();
    private final PartContext context = new PartContext(() -> 0, new Log(warnings::add));
    private final Queue<Event> events = context.events();
    private final List<AutoCloseable> opened = new ArrayList<>();
    private DataPath path;
    private Poller poller;
    private DatagramChannel sender;

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
        assertThat(warnings).isEmpty();
    }

    /** 10.9.0.0/16 and fd09::/16 lead to the TUN device, and all else to a neighbor on mesh0. */
    private void open(boolean encapsulates) throws Exception {
        Host.require(Files.exists(TunDevice.CLONE_DEVICE), "there is no " + TunDevice.CLONE_DEVICE);
        Host.addInterface("mesh0", "10.1.0.1/32");
        path = keep(new DataPath(
                PORT,
                "starmesh0",
                encapsulates ? Mode.NSR : Mode.STARA,
                _neighbor -> Optional.of(NEIGHBOR_MAC),
                context));
        poller = keep(Poller.open());
        sender = keep(DatagramChannel.open());
        List<DataPath.Attachment> mesh = List.of(new DataPath.Attachment(link("mesh0"), List.of(address("10.1.0.1"))));
        assertThat(path.update(mesh, MeshPrefixes.of(List.of(prefix("10.9.0.0/16")), List.of()), OWN))
                .isTrue();
        Host.ip(
                "address add fd00::1/128 dev mesh0 nodad",
                "neighbor add 10.1.0.2 lladdr 02:00:00:00:00:02 dev mesh0",
                "neighbor add fe80::2 lladdr 02:00:00:00:00:02 dev mesh0",
                "route add default via 10.1.0.2 dev mesh0 onlink",
                "route add ::/0 via fe80::2 dev mesh0",
                "route add 10.9.0.0/16 dev starmesh0 src 10.1.0.1",
                "route add fd09::/16 dev starmesh0");
        SysctlNeeds.ipv4("starmesh0", "accept_local").write("1");
        SysctlNeeds.ipv4("starmesh0", "rp_filter").write("0");
        SysctlNeeds.ipv4("all", "rp_filter").write("0");
    }

    private <T extends AutoCloseable> T keep(T resource) {
        opened.add(resource);
        return resource;
    }

    private static NetDevice link(String name) throws KernelException {
        try (RouteNetlink netlink = RouteNetlink.open()) {
            return netlink.devices().stream()
                    .filter(each -> each.name().equals(name))
                    .findAny()
                    .orElseThrow();
        }
    }

    private static Address address(String literal) {
        return Addresses.of(new InetSocketAddress(literal, 0).getAddress());
    }

    private static Prefix prefix(String text) {
        String[] parts = text.split("/", -1);
        return parts.length == 1
                ? Prefix.host(address(text))
                : new Prefix(address(parts[0]), Integer.parseInt(parts[1]));
    }

    private void route(String text, boolean watched) {
        Prefix prefix = prefix(text);
        path.routeSet(prefix);
        if (watched) {
            path.watch(prefix);
        }
    }

    private void send(String destination, int port) throws IOException {
        sender.send(ByteBuffer.allocate(8), new InetSocketAddress(destination, port));
    }

    private boolean wouldWake() throws KernelException {
        return poller.await(new int[] {path.descriptor()}, 0).length > 0;
    }

    /** A packet is tapped before its send returns, so there is nothing to wait for. */
    private List<String> routesUsed() throws KernelException {
        events.clear();
        while (wouldWake()) {
            path.read();
            path.flush();
        }
        return events.stream()
                .map(event -> ((Event.RouteUsed) event).prefix().toString())
                .toList();
    }

    private ByteBuffer awaitUnrouted() throws Exception {
        events.clear();
        Host.await("a packet is caught", () -> {
            path.read();
            return !events.isEmpty();
        });
        assertThat(events).hasSize(1);
        return ((Event.Unrouted) events.element()).packet();
    }

    /** Sees the frames that carry the test's UDP datagrams, or fragments of them, to the neighbor. */
    private PacketTap tapFarEnd() throws KernelException {
        Bpf toNeighbor = new Bpf()
                .loadInt(2)
                .ifEqual(2, Bpf.NEXT, "no")
                .accept(2000)
                .label("no")
                .drop();
        return keep(PacketTap.open(link("mesh0-far"), toNeighbor, 1 << 20));
    }

    private ByteBuffer next(PacketTap tap) throws KernelException {
        assertThat(poller.await(new int[] {tap.descriptor()}, 30_000)).isNotEmpty();
        ByteBuffer frame = tap.receive().orElseThrow().bytes();
        return frame.position(Framing.ETHERNET_HEADER_BYTES).slice();
    }

    @Test
    void oneSlowPacketIsSeenBesideAFastFlowAmongThousandsOfWatches() throws Exception {
        open(false);
        for (int i = 0; i < 2500; i++) {
            route("10.2." + i / 250 + "." + i % 250, true);
            route("fd02::" + i, true);
        }
        path.flush();
        for (int i = 0; i < 500; i++) {
            send("10.2.3.4", 9);
        }
        send("10.2.3.5", 9);
        send("fd02::2499", 9);
        assertThat(routesUsed()).containsExactlyInAnyOrder("10.2.3.4/32", "10.2.3.5/32", "fd02::2499/128");

        send("10.2.3.4", 9);
        send("fd02::2499", 9);
        assertThat(wouldWake())
                .as("a route that was reported is out of the filter")
                .isFalse();

        path.watch(prefix("10.2.3.4"));
        path.flush();
        send("10.2.3.4", 9);
        assertThat(routesUsed()).containsExactly("10.2.3.4/32");
        assertThat(events).containsExactly(new Event.RouteUsed(prefix("10.2.3.4"), address("10.1.0.1")));
    }

    @Test
    void onlyDataThatLeavesByTheRouteItselfCounts() throws Exception {
        open(false);
        route("0.0.0.0/0", true);
        route("::/0", true);
        route("10.1.0.2", true);
        route("192.0.2.0/24", false);
        route("192.0.2.128/25", true);
        route("2001:db8::/33", false);
        path.flush();
        Host.addInterface("eth0", "172.16.0.1/24");
        Host.ip(
                "neighbor add 172.16.0.2 lladdr 02:00:00:00:00:03 dev eth0",
                "route add 10.9.9.9 via 10.1.0.2 dev mesh0 onlink");

        Peer neighbor = new Peer("mesh0", address("10.1.0.2"));
        keep(UdpSocket.open(link("mesh0"), PORT))
                .unicast(
                        Addresses.inet(address("10.1.0.1")),
                        Addresses.inet(neighbor.address()),
                        ByteBuffer.allocate(8));
        path.encapsulate(neighbor, ByteBuffer.allocate(8), ByteBuffer.allocate(0));
        path.flush();
        assertThat(path.status().unsent()).isZero();
        send("192.0.2.1", 9);
        send("2001:db8::1", 9);
        send("172.16.0.2", 9);
        send("10.9.9.9", 9);
        send("224.0.0.251", 9);
        send("fe80::2%" + link("mesh0").index(), PORT);
        assertThat(wouldWake()).isFalse();

        send("192.0.2.200", DataPath.dataPort(PORT));
        send("2001:db8:8000::1", 9);
        assertThat(routesUsed()).containsExactly("192.0.2.128/25", "::/0");

        path.routeRemoved(prefix("192.0.2.0/24"));
        path.flush();
        send("192.0.2.1", 9);
        assertThat(routesUsed()).containsExactly("0.0.0.0/0");
    }

    @Test
    void aReleasedPacketLeavesUnchangedThoughItsRouteStillLeadsToTheDevice() throws Exception {
        open(false);
        PacketTap far = tapFarEnd();
        for (String destination : List.of("10.9.0.1", "fd09::1")) {
            send(destination, 9);
            ByteBuffer packet = awaitUnrouted();
            path.release(packet, new Peer("mesh0", address("10.1.0.2")));

            assertThat(next(far)).isEqualTo(packet);
            assertThat(wouldWake()).isFalse();
        }
    }

    @Test
    void theSenderOfARejectedPacketIsTold() throws Exception {
        open(false);
        for (String destination : List.of("10.9.0.1", "fd09::1")) {
            try (Socket client = new Socket()) {
                var attempt = CompletableFuture.runAsync(
                        () -> assertThatThrownBy(() -> client.connect(new InetSocketAddress(destination, 9), 60_000))
                                .isInstanceOf(SocketException.class)
                                .hasMessageContaining("No route to host"),
                        work -> new Thread(work).start());
                // A socket that is busy when the error comes takes it as a hint, and tries again.
                Host.await("the sender gives up", () -> {
                    events.clear();
                    path.read();
                    events.forEach(event -> path.reject(((Event.Unrouted) event).packet()));
                    return attempt.isDone();
                });
                attempt.get();
            }
        }
    }

    @Test
    void encapsulatedDatagramsKeepTheirSizesAndOrderAndLargeOnesAreFragmented() throws Exception {
        open(true);
        assertThat(link("starmesh0").mtu()).isEqualTo(1500 - 48 - Action.Encapsulate.HEADER_BYTES);
        // Without offloads the kernel cuts a train up before the tap sees it.
        Host.ip("link set mesh0 gso_max_segs 1");
        PacketTap far = tapFarEnd();
        Peer neighbor = new Peer("mesh0", address("10.1.0.2"));

        for (int size : List.of(500, 500, 300, 500, 900, 2000, 2000)) {
            path.encapsulate(neighbor, ByteBuffer.allocate(10), ByteBuffer.allocate(size - 10));
        }
        path.flush();

        for (int size : List.of(528, 528, 328, 528, 928, 1500, 548, 1500, 548)) {
            ByteBuffer packet = next(far);
            assertThat(packet.limit()).isEqualTo(size);
            assertThat(packet.get(1)).as("class").isZero();
            assertThat(packet.get(8) & 0xff).as("TTL").isEqualTo(Framing.ON_LINK_TTL);
        }
    }

    @Test
    void theDeviceIsMadeAgainWhenItIsDeletedOrRenamedAndGoesWithTheDataPath() throws Exception {
        open(false);
        for (String mischief : List.of("link delete starmesh0", "link set starmesh0 down name other0")) {
            Host.ip("link set starmesh0 down", mischief);
            path.read();
            assertThat(wouldWake()).isFalse();
            assertThat(path.update(List.of(), MeshPrefixes.NONE, OWN)).isTrue();
            assertThat(link("starmesh0").isUp()).isTrue();
        }
        assertThat(warnings).hasSize(2).allMatch(line -> line.contains("made starmesh0 again"));
        warnings.clear();

        path.close();
        assertThat(Host.ip("link show")).doesNotContain("starmesh0", "other0");
    }
}
