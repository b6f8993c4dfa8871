package org.starmesh.lab.benchmark;

import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.List;
import java.util.stream.IntStream;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;

/** What one changed prefix costs in a large table, and whether the table's memory is given back afterwards. */
record PrefixesBenchmark(int prefixes, int runs, int settleSeconds) implements Benchmark {
    private static final int NODES = 4;
    private static final int RELAY = 1;
    private static final String CHANGED = "172.19.0.1";
    private static final int DISCARD_PORT = 9;
    private static final double POLL_SECONDS = 0.001;

    /** A router sends two reports a second in the long run, so faster changes would measure that limit. */
    private static final double SECONDS_BETWEEN_CHANGES = 0.6;

    static PrefixesBenchmark of(BenchmarkOptions options) {
        return new PrefixesBenchmark(options.routes(50_000), options.runs(40), options.settleSeconds(DEFAULT_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(MeshLayout.line(NODES))) {
            for (MeshNode node : mesh.nodes()) {
                List<String> command = daemon.command(node);
                command.addAll(List.of("--redistribute", "172.16.0.0/12"));
                mesh.start(node.number(), command);
            }
            mesh.requireConnected(daemon, Pair.all(NODES), "the line");
            double usualMegabytes = ProcessUsage.megabytes(mesh.daemon(RELAY), "Rss");
            Namespace origin = mesh.node(0).namespace();
            origin.ip("link add lan0 up type veth peer name lan1", "link set lan1 up");
            origin.ip(IntStream.range(0, prefixes)
                    .mapToObj(i -> "route add " + address(i) + " dev lan0")
                    .toArray(String[]::new));
            awaitAtFarEnd(mesh, address(prefixes - 1), true);

            // The first half of the changes is not counted, since the daemons are still digesting the table.
            timeChanges(mesh);
            double cpuBefore = cpuSeconds(mesh);
            double[] millis = timeChanges(mesh);
            Figures figures = new Figures()
                    .add("prefixes", prefixes)
                    .add("change_ms", Figures.median(millis), 1)
                    .add("change_cpu_ms", 1e3 * (cpuSeconds(mesh) - cpuBefore) / millis.length, 1)
                    .add("usual_mb", usualMegabytes, 1)
                    .add("full_mb", ProcessUsage.megabytes(mesh.daemon(RELAY), "Rss"), 1);

            origin.ip("link delete lan0");
            awaitAtFarEnd(mesh, address(0), false);
            Wait.seconds(settleSeconds);
            return figures.add("afterwards_mb", ProcessUsage.megabytes(mesh.daemon(RELAY), "Rss"), 1);
        }
    }

    private double[] timeChanges(Mesh mesh) {
        double[] millis = new double[2 * Math.max(1, runs / 4)];
        for (int change = 0; change < millis.length; change++) {
            boolean adds = change % 2 == 0;
            Wait.seconds(SECONDS_BETWEEN_CHANGES);
            double start = Wait.now();
            mesh.node(0).namespace().ip("route " + (adds ? "add " : "delete ") + CHANGED + " dev lan0");
            awaitAtFarEnd(mesh, CHANGED, adds);
            millis[change] = 1e3 * (Wait.now() - start);
        }
        return millis;
    }

    private static String address(int index) {
        return "172." + (16 + (index >> 16)) + "." + (index >> 8 & 0xff) + "." + (index & 0xff);
    }

    private static double cpuSeconds(Mesh mesh) {
        return mesh.requireLiveDaemons().stream()
                .mapToDouble(ProcessUsage::cpuSeconds)
                .sum();
    }

    private static void awaitAtFarEnd(Mesh mesh, String address, boolean routed) {
        Namespace farEnd = mesh.node(NODES - 1).namespace();
        if (!farEnd.call(() -> Wait.until(Mesh.START_LIMIT, POLL_SECONDS, () -> isRouted(address) == routed))) {
            throw new LabException("the route to " + address + " did not change at the far end");
        }
    }

    /** Connecting a UDP socket looks the route up, and sends nothing. */
    private static boolean isRouted(String address) {
        try (DatagramSocket socket = new DatagramSocket()) {
            socket.connect(new InetSocketAddress(address, DISCARD_PORT));
            return true;
        } catch (SocketException unreachable) {
            return false;
        }
    }
}
