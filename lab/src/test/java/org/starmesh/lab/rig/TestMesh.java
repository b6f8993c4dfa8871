package org.starmesh.lab.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.text.input.JsonValue;

/**
 * A mesh of starmesh daemons, seen as an operator sees it: through packets, the kernel's table and the commands. When a
 * test fails, the daemons' logs are printed.
 */
public final class TestMesh implements AfterEachCallback, AfterAllCallback {
    /** Generous, since it only bounds how long a failing test takes. */
    public static final Duration LIMIT = Duration.ofSeconds(90);

    private static final double SECONDS_BETWEEN_DOCTORS = 0.5;

    private final boolean shared;
    private final Set<Integer> leftOut = new HashSet<>();
    private Mesh mesh;
    private int addressesAdded;

    private TestMesh(boolean shared) {
        this.shared = shared;
    }

    public static TestMesh forEachTest() {
        return new TestMesh(false);
    }

    public static TestMesh forAllTests() {
        return new TestMesh(true);
    }

    public Mesh build(MeshLayout layout, int prefixLength) {
        Needs.lab();
        mesh = Mesh.of(layout, prefixLength);
        return mesh;
    }

    public Mesh build(MeshLayout layout) {
        return build(layout, Mesh.HOST_ADDRESSES);
    }

    /** Builds, starts, and waits until every node reaches every other. */
    public Mesh run(MeshLayout layout) {
        build(layout);
        converge();
        return mesh;
    }

    /** Keeps a node out of {@link #converge}. */
    public void leaveOut(int node) {
        leftOut.add(node);
    }

    /** Starts a daemon wherever none runs, and waits until every node reaches every other. */
    public void converge() {
        int[] nodes = IntStream.range(0, mesh.nodes().size())
                .filter(node -> !leftOut.contains(node))
                .toArray();
        IntStream.of(nodes).filter(node -> !mesh.hasDaemon(node)).forEach(node -> start(node));
        assertThat(mesh.awaitReachable(Pair.among(nodes), LIMIT))
                .as("every pair delivers")
                .isPresent();
        for (int node : nodes) {
            awaitRunning(node);
            await("node " + node + " has all routes", () -> kernelRoutes(node).size() >= nodes.length - 1);
        }
    }

    /** Writes the file that the node's daemon reads when it is next started or reloaded. */
    public void configure(int node, String toml) {
        LabFiles.write(mesh.node(node).file("toml"), toml);
    }

    public void reload(int node, String toml) {
        configure(node, toml);
        ask(node, "reload");
    }

    public void start(int node, String... arguments) {
        start(node, List.of(Launcher.path()), List.of(arguments));
    }

    /**
     * Starts the daemon under another command, such as env or unshare. That command must exec the daemon, so that
     * signals reach it.
     */
    public void startUnder(int node, String... wrapper) {
        start(
                node,
                Stream.concat(Stream.of(wrapper), Stream.of(Launcher.path())).toList(),
                List.of());
    }

    /** Starts the daemon of another build, with the node's usual socket, state and configuration. */
    public void startFrom(String launcher, int node, String... arguments) {
        start(node, List.of(launcher), List.of(arguments));
    }

    private void start(int node, List<String> launcher, List<String> arguments) {
        List<String> standard = DaemonKind.STAR.command(mesh.node(node));
        List<String> command = new ArrayList<>(launcher);
        command.addAll(standard.subList(1, standard.size()));
        command.addAll(arguments);
        Path file = mesh.node(node).file("toml");
        if (Files.exists(file)) {
            command.addAll(List.of("--config", file.toString()));
        }
        mesh.start(node, command);
    }

    public void awaitRunning(int node) {
        await(
                "node " + node + " runs",
                () -> json(node, "status").get("state").asString().equals("running"));
    }

    public void awaitNeighbors(int node, long count) {
        await(
                "node " + node + " has " + count + " neighbors",
                () -> json(node, "status").get("neighbors").asLong() == count);
    }

    public void awaitRoute(int node, String destination) {
        await(
                "node " + node + " learns " + destination,
                () -> kernelDestinations(node).contains(destination));
    }

    public void awaitNoRoute(int node, String destination) {
        await(
                "node " + node + " forgets " + destination,
                () -> !kernelDestinations(node).contains(destination));
    }

    public void awaitLog(int node, String... words) {
        await("node " + node + " logs " + List.of(words), () -> hasLineWith(log(node).stream(), words));
    }

    public void awaitFinding(int node, String... words) {
        awaitRunning(node);
        await("doctor tells node " + node + " of " + List.of(words), () -> {
            Wait.seconds(SECONDS_BETWEEN_DOCTORS);
            return hasLineWith(doctor(node).lines(), words);
        });
    }

    private static boolean hasLineWith(Stream<String> lines, String... words) {
        return lines.anyMatch(line -> Stream.of(words).allMatch(line::contains));
    }

    /**
     * Adds an address at one node, waits until the other has a route to it, and removes it again. Routes outlive
     * daemons, so only a new route proves that the daemons in between understand each other.
     */
    public void assertNewAddressIsLearned(int from, int to) {
        String address = "10.250.0." + (1 + addressesAdded++ % 250);
        on(from).ip("address add " + address + "/32 dev mesh0");
        try {
            awaitRoute(to, address);
        } finally {
            on(from).ip("address delete " + address + "/32 dev mesh0");
        }
        awaitNoRoute(to, address);
    }

    /** Runs the action while the flows send 100 packets a second each, and fails if any packet is lost. */
    public void assertNoLossDuring(List<Pair> flows, Runnable action) {
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, 100)) {
            awaitFlowing(traffic);
            double start = Wait.now();
            action.run();
            awaitFlowing(traffic);
            assertThat(traffic.finishSince(start).packets())
                    .isNotEmpty()
                    .filteredOn(packet -> !packet.isDelivered())
                    .extracting(packet -> "%s at %.2f s".formatted(packet.pair(), packet.sentAt() - start))
                    .as("lost packets")
                    .isEmpty();
        }
    }

    public void assertNoLinkFailed(int node) {
        JsonValue failures = counters(node).get("link_failures");
        assertThat(sum(failures)).as("%s: %s", address(node), failures).isZero();
    }

    /** Sends one echo request, and returns whether it was answered within a second. */
    public boolean tryPing(int node, String... arguments) {
        List<String> command = new ArrayList<>(List.of("ping", "-n", "-c", "1", "-W", "1"));
        command.addAll(List.of(arguments));
        return on(node).start(command).awaitExit() == 0;
    }

    public Namespace on(int node) {
        return mesh.node(node).namespace();
    }

    public void await(String what, BooleanSupplier condition) {
        assertThat(Wait.until(LIMIT, () -> {
                    mesh.requireLiveDaemons();
                    return condition.getAsBoolean();
                }))
                .as(what)
                .isTrue();
    }

    /** Waits until each flow delivers a packet that was sent after this call. */
    public void awaitFlowing(UdpFlows traffic) {
        double now = Wait.now();
        await("every flow delivers", () -> traffic.allDeliveredSince(now));
    }

    public List<String> kernelRoutes(int node) {
        return mesh.node(node).namespace().ip("route show protocol 143").lines().toList();
    }

    public List<String> kernelDestinations(int node) {
        return kernelRoutes(node).stream().map(route -> route.split(" ", -1)[0]).toList();
    }

    public String address(int node) {
        return mesh.node(node).address();
    }

    public String ask(int node, String... command) {
        return command(node, command).result();
    }

    public ChildProcess command(int node, String... command) {
        return on(node).start(Launcher.query(mesh.node(node), command));
    }

    public String doctor(int node) {
        ChildProcess doctor = command(node, "doctor");
        doctor.awaitExit();
        assertThat(doctor.err()).isEmpty();
        return doctor.out();
    }

    /** Fetches /metrics, and returns the whole HTTP response. */
    public String metrics(int node) {
        return fetch(node, "/metrics");
    }

    public String fetch(int node, String path) {
        return on(node).call(() -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), DaemonPorts.STARMESH)) {
                socket.setSoTimeout((int) LIMIT.toMillis());
                socket.getOutputStream()
                        .write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
                                .getBytes(StandardCharsets.UTF_8));
                return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            }
        });
    }

    public JsonValue json(int node, String command) {
        List<JsonValue> reply = new ArrayList<>();
        await(
                "node " + node + " answers",
                () -> StatusClient.ask(mesh.node(node), command).map(reply::add).isPresent());
        return reply.get(0);
    }

    public JsonValue counters(int node) {
        return json(node, "status").get("counters");
    }

    /** What one node says of its link to another. */
    public JsonValue neighbor(int node, int other) {
        List<JsonValue> neighbors = json(node, "neighbors").get("neighbors").items();
        return neighbors.stream()
                .filter(neighbor -> neighbor.get("router_id").asString().equals(address(other)))
                .findFirst()
                .orElseThrow(() -> new AssertionError(address(other) + " is not among " + neighbors));
    }

    public List<String> log(int node) {
        return (mesh.daemon(node).out() + mesh.daemon(node).err()).lines().toList();
    }

    /** The total of a group of counters. */
    public static long sum(JsonValue group) {
        return group.members().stream().mapToLong(JsonValue::asLong).sum();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (mesh != null && context.getExecutionException().isPresent()) {
            printState(context.getDisplayName());
        }
        if (!shared) {
            afterAll(context);
        }
    }

    public void printState(String failedTest) {
        for (MeshNode node : mesh.nodes()) {
            System.out.println("--- " + node.address() + " after " + failedTest);
            if (mesh.hasDaemon(node.number())) {
                log(node.number()).stream().limit(200).forEach(System.out::println);
                ChildProcess neighbors = command(node.number(), "neighbors");
                neighbors.awaitExit();
                System.out.print(neighbors.out() + neighbors.err());
            }
            System.out.print(node.namespace()
                    .ip("route show", "neighbor show")
                    .lines()
                    .limit(40)
                    .collect(Collectors.joining("\n", "", "\n")));
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (mesh != null) {
            mesh.close();
            mesh = null;
        }
    }
}
