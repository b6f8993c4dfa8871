package org.starmesh.lab.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.node.StatusClient;
import org.starmesh.lab.traffic.FlowSocket;
import org.starmesh.lab.traffic.ManyFlows;
import org.starmesh.text.input.JsonValue;

/**
 * Two paths from a source to a destination, which tbf limits to rates of 2 to 1. A plain host lies behind the source,
 * so that there are forwarded flows as well as local ones.
 *
 * <pre>
 *                  1 (fast)
 *                /          \
 *     host --- 3              0
 *                \          /
 *                  2 (slow) - 4, 5 ... if there are more nodes
 * </pre>
 */
public final class TwoPaths {
    static final int DESTINATION = 0;
    static final int FAST = 1;
    static final int SLOW = 2;
    static final int SOURCE = 3;
    public static final int MIN_NODES = 4;
    /** The slow relay lowers each packet's TTL by this much more, so that the receiver can tell the paths apart. */
    static final int SLOW_MARK_HOPS = 32;

    private static final String HOST = "10.1.250.2";
    private static final String HOSTS_ROUTER = "10.1.250.1";
    private static final double FAST_QUEUE_SECONDS = 0.1;
    private static final int BURST_BYTES = 3200;
    private static final int[] CLOCK_HOURS = {5, 0, 11, 2};

    /**
     * The variants of the two paths.
     *
     * @param megabits the fast path's rate
     * @param atSource whether the limits are on two interfaces of the source, instead of on the relays
     * @param equalBytes whether both queues hold the same number of bytes, instead of taking the same time to drain
     */
    public record Shape(int nodes, int megabits, boolean atSource, boolean equalBytes) {}

    final Mesh mesh;
    final Namespace host;
    private final Shape shape;

    /** The mesh must have the shape's {@link #layout}. */
    public TwoPaths(Mesh mesh, Shape shape) {
        this.mesh = mesh;
        this.shape = shape;
        host = mesh.lab().addNamespace("host");
        on(SOURCE)
                .ip(
                        "link add lan0 up type veth peer name eth0 netns " + host.name(),
                        "address add " + HOSTS_ROUTER + "/30 dev lan0");
        host.ip("link set eth0 up", "address add " + HOST + "/30 dev eth0", "route add default via " + HOSTS_ROUTER);
        if (shape.atSource()) {
            // Linux keeps a local flow on the interface that has its source address.
            on(SOURCE)
                    .ip(
                            "address flush dev mesh1 scope global",
                            "address add " + mesh.node(SOURCE).address() + "/32 dev mesh1");
        }
        on(SLOW).nft("""
                table ip mark_slow {
                  chain relayed {
                    type filter hook forward priority filter
                    ip ttl > %1$d ip ttl set %1$d
                  }
                }""".formatted(FlowSocket.INITIAL_TTL - 1 - SLOW_MARK_HOPS));
        long fastBits = shape.megabits() * 1_000_000L;
        long fastQueueBytes = (long) (fastBits / 8.0 * FAST_QUEUE_SECONDS);
        limit(shape.atSource() ? SOURCE : FAST, 0, fastBits, fastQueueBytes);
        limit(
                shape.atSource() ? SOURCE : SLOW,
                shape.atSource() ? 1 : 0,
                fastBits / 2,
                fastQueueBytes / (shape.equalBytes() ? 1 : 2));
    }

    public static MeshLayout layout(Shape shape) {
        int medium = shape.atSource() ? 1 : 0;
        MeshLayout layout = MeshLayout.unlinked(shape.nodes())
                .with(SOURCE, FAST, Loss.NONE)
                .with(FAST, DESTINATION, Loss.NONE)
                .with(new MeshLayout.DirectedLink(SOURCE, SLOW, medium), Loss.NONE)
                .with(new MeshLayout.DirectedLink(SLOW, SOURCE, medium), Loss.NONE);
        int last = SLOW;
        for (int next = MIN_NODES; next < shape.nodes(); last = next++) {
            layout = layout.with(last, next, Loss.NONE);
        }
        return layout.with(last, DESTINATION, Loss.NONE);
    }

    private void limit(int node, int medium, long bitsPerSecond, long queueBytes) {
        on(node).run("tc qdisc replace dev %s root tbf rate %d burst %d limit %d"
                .formatted(MeshNode.interfaceOn(medium), bitsPerSecond, BURST_BYTES, queueBytes)
                .split(" ", -1));
    }

    /** Starts the daemons, and returns once every link is up and the two ends reach each other. */
    public void start(DaemonSetup daemon, boolean clocksApart) {
        for (MeshNode node : mesh.nodes()) {
            List<String> command = new ArrayList<>(clocksApart ? withOwnClock(node) : List.of());
            command.addAll(daemon.command(node));
            if (node.number() == SOURCE) {
                command.addAll(List.of("--announce", HOST + "/32"));
            }
            mesh.start(node.number(), command);
        }
        if (clocksApart) {
            mesh.nodes().forEach(this::advanceClock);
        }
        mesh.nodes()
                .forEach(node ->
                        awaitStatus(node, status -> status.get("neighbors").asLong() == 2));
        mesh.requireConnected(daemon, Pair.bothWays(SOURCE, DESTINATION), "the two ends");
    }

    private static List<String> withOwnClock(MeshNode node) {
        LabFiles.write(node.file("clock"), "+0\n");
        return List.of(
                "env",
                "LD_PRELOAD="
                        + node.namespace()
                                .run("faketime", "-m", "-f", "+0", "printenv", "LD_PRELOAD")
                                .strip(),
                "FAKETIME_TIMESTAMP_FILE=" + node.file("clock"),
                "FAKETIME_CACHE_DURATION=1",
                "FAKETIME_DONT_FAKE_MONOTONIC=0",
                "FAKETIME_FORCE_MONOTONIC_FIX=0",
                "NO_FAKE_STAT=1");
    }

    /**
     * Sets a daemon's clock ahead. A daemon counts time from its own start, so the clock must jump after it has
     * started.
     */
    private void advanceClock(MeshNode node) {
        int hours = CLOCK_HOURS[node.number() % CLOCK_HOURS.length];
        awaitStatus(node, _status -> true);
        LabFiles.write(node.file("clock"), "+" + hours + "h\n");
        awaitStatus(node, status -> status.get("uptime_seconds").asLong() >= hours * 3600L);
    }

    private void awaitStatus(MeshNode node, Predicate<JsonValue> wanted) {
        if (!mesh.awaitStatus(node, Mesh.START_LIMIT, wanted)) {
            throw new LabException(node.address() + " did not get ready: " + StatusClient.ask(node, "status"));
        }
    }

    void cutSlowPath() {
        mesh.bridge().arrange(layout(shape).without(SOURCE, SLOW));
    }

    /** Starts flows to the destination, half from the source itself and half from the host behind it. */
    ManyFlows flows(double packetsPerSecond, int payloadBytes) {
        return new ManyFlows(List.of(on(SOURCE), host), mesh.node(DESTINATION), packetsPerSecond, payloadBytes);
    }

    Namespace on(int node) {
        return mesh.node(node).namespace();
    }
}
