package org.starmesh.lab.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.CostMeter;
import org.starmesh.lab.mesh.Air;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonPorts;
import org.starmesh.lab.node.Launcher;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.UdpFlows;

/** A guided tour of a real mesh. Every figure that it prints is measured as it runs. */
final class Demo {
    private static final int NODES = 7;
    private static final MeshLayout RING = MeshLayout.ring(NODES);
    private static final Pair ACROSS = new Pair(0, 3);
    private static final int PACKETS_PER_SECOND = 50;
    private static final int SETTLE_SECONDS = 15;
    private static final int REST_SECONDS = 15;
    private static final int WARM_SECONDS = 4;
    private static final int AFTERMATH_SECONDS = 2;
    private static final Duration LIMIT = Duration.ofSeconds(60);
    private static final String MAP = """
              1 ------- 2 ------- 3 ------- 4        Node N has the address 10.1.0.N
              |                             |        and one interface, mesh0. As on a radio,
              7 ------------ 6 ------------ 5        only its neighbors hear it.
            """;

    private final PrintWriter out;
    private final Mesh mesh;
    private int step;

    private Demo(PrintWriter out, Mesh mesh) {
        this.out = out;
        this.mesh = mesh;
    }

    static void run(PrintWriter out) {
        out.println("starmesh demo: " + NODES + " real daemons, each in a network namespace of its own.");
        out.println("This machine's network is not touched. Ctrl-C cleans up at any time.\n");
        out.println(MAP.indent(1).stripTrailing());
        try (Mesh mesh = Mesh.of(RING)) {
            Demo demo = new Demo(out, mesh);
            demo.start();
            demo.pingAcross();
            demo.rest();
            demo.cutAndRepair();
            demo.pingAgain();
        }
        out.println("\nRouting worked. The daemons and their namespaces are gone.");
        out.println("On real nodes, each with an address on its mesh interface: starmesh run IFACE");
        out.println("Each then serves a live map of the mesh at http://127.0.0.1:" + DaemonPorts.STARMESH + "/");
    }

    private void start() {
        heading("Start `starmesh run mesh0` on every node, with no configuration");
        double start = Wait.now();
        mesh.startAll(DaemonKind.STAR);
        requireEveryPair();
        say("Every node reaches every other after " + decimal(Wait.now() - start) + " s, JVM start-up included.");
    }

    private void pingAcross() {
        heading("Ping node 4 from node 1, which cannot hear it");
        ping();
        showRoutes();
    }

    private void rest() {
        heading("Leave the mesh alone for " + (SETTLE_SECONDS + REST_SECONDS) + " s");
        say("With nothing to report, STAR sends only hellos, and ever fewer of them.");
        CostMeter early = new CostMeter(mesh);
        Wait.seconds(SETTLE_SECONDS);
        say("First " + SETTLE_SECONDS + " s: " + decimal(early.read().bytesPerSecond())
                + " bytes/s per node, headers and ARP included.");
        CostMeter late = new CostMeter(mesh);
        Wait.seconds(REST_SECONDS);
        say("Next " + REST_SECONDS + " s:  " + decimal(late.read().bytesPerSecond()) + " bytes/s per node.");
    }

    private void cutAndRepair() {
        heading("Send " + PACKETS_PER_SECOND + " packets/s each way between nodes 1 and 4, and cut their path");
        try (UdpFlows traffic =
                UdpFlows.start(mesh.nodes(), Pair.bothWays(ACROSS.from(), ACROSS.to()), PACKETS_PER_SECOND)) {
            Wait.seconds(WARM_SECONDS);
            int hopsBefore = traffic.hops(ACROSS);
            // STAR's default rules (LORA) keep paths free of loops but not shortest, so the flow may go either way
            // round.
            int near = hopsBefore == ACROSS.to() ? 1 : 4;
            say("The link between nodes " + (near + 1) + " and " + (near + 2)
                    + " falls silent. No interface goes down; nobody is told.");
            Air.Count before = mesh.bridge().controlTraffic();
            double cutBegan = Wait.now();
            mesh.bridge().arrange(RING.without(near, near + 1));
            double cutDone = Wait.now();
            if (!Wait.until(LIMIT, () -> traffic.allDeliveredSince(cutDone))) {
                throw failure("the flow was not repaired");
            }
            Wait.seconds(AFTERMATH_SECONDS);
            Air.Count spent = mesh.bridge().controlTraffic().since(before);
            Deliveries deliveries = traffic.finishSince(cutBegan);
            out.println();
            say("Outage   " + String.format(Locale.ROOT, "%.2f", deliveries.longestGapSeconds()) + " s, in which "
                    + deliveries.lost() + " packets were lost");
            say("Path     " + hopsBefore + " hops before, " + traffic.hops(ACROSS) + " now");
            say("Cost     " + spent.bytes() + " bytes in " + spent.frames() + " frames: all that the " + NODES
                    + " nodes sent, but for the data,");
            say("         from the cut until " + AFTERMATH_SECONDS + " s after the repair");
        }
    }

    private void pingAgain() {
        heading("Ping again, the other way round the ring");
        requireEveryPair();
        ping();
        showRoutes();
    }

    private void ping() {
        List<String> command = List.of(
                "ping",
                "-n",
                "-c",
                "3",
                "-i",
                "0.3",
                "-w",
                "10",
                mesh.node(ACROSS.to()).address());
        ChildProcess ping = mesh.node(ACROSS.from()).namespace().start(command);
        int status = ping.awaitExit();
        show(
                "ping " + mesh.node(ACROSS.to()).address(),
                ping.out().lines().filter(line -> line.contains("icmp_seq")).toList());
        if (status != 0) {
            throw new LabException("routing failed: the pings went unanswered");
        }
    }

    private void showRoutes() {
        MeshNode node = mesh.node(ACROSS.from());
        out.println();
        show(
                "starmesh routes",
                node.namespace()
                        .start(Launcher.query(node, "routes"))
                        .result()
                        .lines()
                        .toList());
    }

    private void requireEveryPair() {
        if (mesh.awaitReachable(Pair.all(NODES), LIMIT).isEmpty()) {
            throw failure("not every node reached every other");
        }
    }

    private static LabException failure(String what) {
        return new LabException("routing failed: " + what + " within " + LIMIT.toSeconds() + " s");
    }

    private void heading(String title) {
        out.println("\n" + ++step + ". " + title + "\n");
    }

    private void show(String command, List<String> output) {
        say("node1$ " + command);
        output.forEach(this::say);
    }

    private void say(String line) {
        out.println("   " + line);
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%.1f", value);
    }
}
