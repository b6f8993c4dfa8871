package org.starmesh.sim;

import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Measures what each drift factor costs and gives among moving nodes. docs/performance.md has the command. */
final class DriftSweep {
    private static final int NODES = 30;
    private static final int SEEDS = 6;
    private static final int FLOWS = 10;
    private static final int SECONDS = 120;

    private long sent;
    private long delivered;
    private long hops;
    private long fewestHops;
    private long updates;
    private long bytes;

    public static void main(String[] arguments) {
        System.out.println(
                "| Drift | Broadcast updates per node and minute | Control B/s per node | Delivered % | Stretch |");
        for (double drift : new double[] {1, 1.25, 1.5, 2, 3, Double.POSITIVE_INFINITY}) {
            DriftSweep sweep = new DriftSweep();
            LongStream.range(0, SEEDS).forEach(seed -> sweep.run(drift, seed));
            double nodeSeconds = (double) NODES * SECONDS * SEEDS;
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.1f | %.1f | %.1f | %.3f |%n",
                    drift,
                    60 * sweep.updates / nodeSeconds,
                    sweep.bytes / nodeSeconds,
                    100.0 * sweep.delivered / sweep.sent,
                    (double) sweep.hops / sweep.fewestHops);
        }
    }

    private void run(double drift, long seed) {
        Network network = Meshes.withDrift(new Network(NODES, seed), drift);
        RandomWaypoint movement = new RandomWaypoint(network, 8);
        Meshes.settled(network);
        movement.start(0.01);
        updates -= broadcastUpdates(network);
        bytes -= network.air.controlBytes();
        for (int second = 0; second < SECONDS; second++) {
            OptionalInt[] best = IntStream.range(0, FLOWS)
                    .mapToObj(flow -> movement.hops(flow, FLOWS + flow))
                    .toArray(OptionalInt[]::new);
            for (int packet = 0; packet < 10 * FLOWS; packet++) {
                int flow = packet % FLOWS;
                best[flow].ifPresent(fewest -> send(network, flow, fewest));
                network.runFor(100 / FLOWS);
            }
        }
        updates += broadcastUpdates(network);
        bytes += network.air.controlBytes();
    }

    private void send(Network network, int flow, int fewest) {
        sent++;
        network.data.send(network.node(flow), network.node(FLOWS + flow).address(), taken -> {
            delivered++;
            hops += taken;
            fewestHops += fewest;
        });
    }

    private static long broadcastUpdates(Network network) {
        return Stream.of("lora_1", "lora_2", "lora_3", "neighbor_in_need", "drift", "ora")
                .mapToLong(rule -> Meshes.updates(network, rule))
                .sum();
    }
}
