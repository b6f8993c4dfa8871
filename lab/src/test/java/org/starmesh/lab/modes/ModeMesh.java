package org.starmesh.lab.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.rig.Needs;
import org.starmesh.lab.rig.TestMesh;

/**
 * The mesh on which every mode passes the same checks. All daemons sign. Nodes 0 and 1 have their addresses as /16 and
 * /64, the others as /32 and /128.
 *
 * <pre>
 *             6     5
 *            / \   / \
 *     0 --- 1 --- 2 --- 3 --- 4 --- host
 *     |
 *     7 (no daemon at first)
 * </pre>
 *
 * Node 4 announces the host's network, and is the gateway to an address beyond it.
 */
final class ModeMesh implements AutoCloseable {
    static final int NEAR = 0;
    static final int FAR = 4;
    static final int OUTSIDER = 7;
    static final String FAR_IPV6 = "fd00::5";
    static final String HOST = "192.168.7.2";
    static final String BEYOND_GATEWAY = "198.51.100.1";

    private static final int SPARE_ADDRESSES = 10;
    private static final int DETOURS = 2;

    final TestMesh net = TestMesh.forAllTests();
    final Mode mode;
    final Mesh mesh;
    final Namespace host;
    private MeshLayout layout = MeshLayout.where(8, (a, b) -> b <= FAR && b - a == 1)
            .with(2, 5, Loss.NONE)
            .with(5, 3, Loss.NONE)
            .with(1, 6, Loss.NONE)
            .with(6, 2, Loss.NONE)
            .with(NEAR, OUTSIDER, Loss.NONE);
    private int sparesTaken;
    private int shortestHops = FAR - NEAR;

    ModeMesh(Mode mode) {
        Needs.lab(Prerequisites.Tool.PING, Prerequisites.Tool.IPERF3, Prerequisites.Tool.TCPDUMP);
        this.mode = mode;
        mesh = net.build(layout);
        host = mesh.lab().addNamespace("host");
    }

    /** Returns once every link is up. No data has been sent. */
    void start() {
        LabFiles.write(mesh.lab().folder().resolve("keys"), Launcher.keygen(mesh.lab()) + "\n");
        attachHost();
        for (int node = 0; node < OUTSIDER; node++) {
            boolean subnets = node <= 1;
            net.on(node)
                    .ip(
                            "address flush dev mesh0 scope global",
                            "address add " + net.address(node) + (subnets ? "/16" : "/32") + " dev mesh0",
                            "address add fd00::" + (node + 1) + (subnets ? "/64" : "/128") + " dev mesh0");
            net.on(node).setSysctl("ipv4/conf/all/rp_filter", 1);
            net.configure(node, configuration(node, ""));
        }
        for (int spare = 1; spare <= SPARE_ADDRESSES; spare++) {
            net.on(FAR).ip("address add 10.1.200." + spare + "/32 dev mesh0");
        }
        IntStream.range(0, OUTSIDER).forEach(net::start);
        for (int node = 0; node < OUTSIDER; node++) {
            awaitNeighbors(node);
        }
        if (!mode.isOnDemand()) {
            for (int node = 0; node < OUTSIDER; node++) {
                net.awaitRoute(node, node == FAR ? net.address(NEAR) : "default");
            }
            // A link is up a moment before the report that makes it part of a route has crossed it.
            for (int node = NEAR; node < FAR; node++) {
                awaitNextHop(node, FAR, node + 1);
                awaitNextHop(node + 1, NEAR, node);
            }
        }
    }

    private void awaitNextHop(int node, int target, int nextHop) {
        String route = net.address(target) + (target == nextHop ? " " : " via " + net.address(nextHop) + " ");
        net.await(
                "node " + node + " reaches " + target + " through " + nextHop,
                () -> net.kernelRoutes(node).stream().anyMatch(line -> line.startsWith(route)));
    }

    private void attachHost() {
        net.on(FAR)
                .ip(
                        "link add lan0 up type veth peer name eth0 netns " + host.name(),
                        "address add 192.168.7.1/24 dev lan0",
                        "route add 198.51.100.0/24 via " + HOST);
        host.ip(
                "link set lo up",
                "link set eth0 up",
                "address add " + HOST + "/24 dev eth0",
                "address add " + BEYOND_GATEWAY + "/32 dev lo",
                "route add default via 192.168.7.1");
    }

    void awaitNeighbors(int node) {
        long wanted = layout.links().keySet().stream()
                .filter(link -> link.from() == node && link.to() != OUTSIDER)
                .count();
        net.awaitNeighbors(node, wanted);
    }

    /**
     * A node's configuration file. It omits the mesh's own subnets from mesh_prefixes, so the daemon must infer them.
     * The speed is given, because a busy machine distorts packet trains, and routes would move in mid-check.
     */
    String configuration(int node, String more) {
        return """
                mode = "%s"
                mesh_prefixes = ["0.0.0.0/0", "192.168.0.0/16"]
                announce = [%s]
                [[interface]]
                name = "mesh0"
                speed = 1000
                [security]
                key_file = "keys"
                %s
                """.formatted(mode.label(), node == FAR ? "'192.168.7.0/24', '0.0.0.0/0'" : "", more);
    }

    /** Takes one of the far node's spare addresses, to which nothing has been sent yet. */
    String freshAddress() {
        assertThat(++sparesTaken).isLessThanOrEqualTo(SPARE_ADDRESSES);
        return "10.1.200." + sparesTaken;
    }

    /** Cuts one of the two links that have a detour. */
    void cut(int one, int other) {
        layout = layout.without(one, other);
        mesh.bridge().arrange(layout);
        shortestHops++;
    }

    /**
     * Checks the hops of a packet between the near and the far node. A mode that tolerates drift or spreads its load
     * does not promise the shortest path, so there the packet may have taken either detour.
     */
    void assertCrossed(int hops) {
        boolean mayDetour = mode.usesDrift() || mode.isMultipath();
        assertThat(hops).as("hops").isBetween(shortestHops, mayDetour ? FAR - NEAR + DETOURS : shortestHops);
    }

    /** Sends one echo request, and gives ping's report. */
    static String ping(Namespace from, String... arguments) {
        List<String> command = new ArrayList<>(List.of("ping", "-n", "-c", "1", "-W", "30"));
        command.addAll(List.of(arguments));
        ChildProcess ping = from.start(command);
        ping.awaitExit();
        return ping.out() + ping.err();
    }

    /** Sends one echo request and fails unless it is answered. Returns the round trip in milliseconds. */
    static double assertPingAnswered(Namespace from, String... arguments) {
        String report = ping(from, arguments);
        assertThat(report).contains(" 1 received");
        return Double.parseDouble(report.replaceAll("(?s).* time=(\\S+) ms.*", "$1"));
    }

    long data(int node, String outcome) {
        return net.counters(node).get("data").get(outcome).asLong();
    }

    List<String> routedPrefixes(int node) {
        return net.json(node, "routes").get("routes").items().stream()
                .map(route -> route.get("prefix").asString())
                .toList();
    }

    void report(String what, double value, String unit) {
        System.out.printf(Locale.ROOT, "%s: %s: %.2f %s%n", mode.label(), what, value, unit);
    }

    @Override
    public void close() {
        mesh.close();
    }
}
