package org.starmesh.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A mesh of starmesh daemons, seen as an operator sees it: through packets, the kernel's table and the commands. When a
 * test fails, the daemons' logs are printed.
 */
final class TestMesh implements AfterEachCallback, AfterAllCallback {
    /** Generous, since it only bounds how long a failing test takes. */
    static final Duration LIMIT = Duration.ofSeconds(90);

    private final boolean shared;
    private Mesh mesh;

    private TestMesh(boolean shared) {
        this.shared = shared;
    }

    static TestMesh forEachTest() {
        return new TestMesh(false);
    }

    static TestMesh forAllTests() {
        return new TestMesh(true);
    }

    Mesh build(Layout layout, int prefixLength) {
        Needs.lab();
        mesh = Mesh.of(layout, prefixLength);
        return mesh;
    }

    Mesh build(Layout layout) {
        return build(layout, Mesh.HOST_ADDRESSES);
    }

    /** Builds, starts, and waits until every node reaches every other. */
    Mesh run(Layout layout) {
        build(layout);
        converge();
        return mesh;
    }

    /** Starts a daemon wherever none runs, and waits until every node reaches every other. */
    void converge() {
        for (Node node : mesh.nodes()) {
            if (!mesh.hasDaemon(node.number())) {
                mesh.start(node.number(), Daemon.STAR.command(node));
            }
        }
        int nodes = mesh.nodes().size();
        assertThat(mesh.awaitReachable(Pair.all(nodes), LIMIT))
                .as("every pair delivers")
                .isPresent();
        for (Node node : mesh.nodes()) {
            await(
                    "node " + node.number() + " has all routes",
                    () -> kernelRoutes(node.number()).size() >= nodes - 1);
        }
    }

    void await(String what, BooleanSupplier condition) {
        assertThat(Wait.until(LIMIT, () -> {
                    mesh.liveDaemons();
                    return condition.getAsBoolean();
                }))
                .as(what)
                .isTrue();
    }

    /** Waits until each flow delivers a probe that is sent from now on. */
    void awaitFlowing(Traffic traffic) {
        double now = Wait.now();
        await("every flow delivers", () -> traffic.allDeliveredSince(now));
    }

    List<String> kernelRoutes(int node) {
        return mesh.node(node).namespace().ip("route show protocol 143").lines().toList();
    }

    List<String> kernelDestinations(int node) {
        return kernelRoutes(node).stream().map(route -> route.split(" ", -1)[0]).toList();
    }

    String address(int node) {
        return mesh.node(node).address();
    }

    String ask(int node, String... command) {
        return mesh.node(node)
                .namespace()
                .start(Daemon.query(mesh.node(node), command))
                .result();
    }

    Json json(int node, String command) {
        return Json.parse(ask(node, command, "--json"));
    }

    Json counters(int node) {
        return json(node, "status").get("counters");
    }

    /** What one node says of its link to another. */
    Json neighbor(int node, int other) {
        List<Json> neighbors = json(node, "neighbors").get("neighbors").items();
        return neighbors.stream()
                .filter(neighbor -> neighbor.get("router_id").text().equals(address(other)))
                .findFirst()
                .orElseThrow(() -> new AssertionError(address(other) + " is not among " + neighbors));
    }

    List<String> log(int node) {
        return (mesh.daemon(node).out() + mesh.daemon(node).err()).lines().toList();
    }

    /** The total of a group of counters. */
    static long sum(Json group) {
        return ((Map<?, ?>) group.value())
                .values().stream().mapToLong(count -> ((Json) count).whole()).sum();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (mesh != null && context.getExecutionException().isPresent()) {
            for (Node node : mesh.nodes()) {
                System.out.println("--- " + node.address() + " after " + context.getDisplayName());
                if (mesh.hasDaemon(node.number())) {
                    log(node.number()).forEach(System.out::println);
                }
                System.out.print(node.namespace().ip("route show", "neighbor show"));
            }
        }
        if (!shared) {
            afterAll(context);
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
