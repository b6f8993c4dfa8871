package org.starmesh.lab.benchmark;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.CostMeter;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.UdpFlows;

/** How long a flow on a ring stops when the link in the middle of its path falls silent. */
record RepairBenchmark(int nodes, int settleSeconds, int seconds, int runs, double rate, boolean oneWay, long seed)
        implements Benchmark {
    private static final double COST_SECONDS = 8;

    /**
     * The cut comes after a random wait of up to babeld's hello interval, so that it does not always fall at the same
     * point between two hellos.
     */
    private static final double PHASE_SECONDS = 4;

    private record Run(double outageSeconds, boolean repaired, double controlBytesPerSecond) {}

    static RepairBenchmark of(BenchmarkOptions options) {
        return new RepairBenchmark(
                options.nodes(8, 3),
                options.settleSeconds(DEFAULT_SETTLE_SECONDS),
                options.seconds(40),
                options.runs(3),
                options.rate(50),
                options.oneWay(),
                options.random().nextLong());
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        Random random = new Random(seed);
        List<Run> results = Stream.generate(() -> run(daemon, PHASE_SECONDS * random.nextDouble()))
                .limit(runs)
                .toList();
        double[] outages = results.stream().mapToDouble(Run::outageSeconds).toArray();
        double[] costs =
                results.stream().mapToDouble(Run::controlBytesPerSecond).toArray();
        return new Figures()
                .add("nodes", nodes)
                .add("packets_per_s", rate, 1)
                .add("one_way", oneWay)
                .add("outage_s", Figures.median(outages), 2)
                .add("each_outage_s", outages, 2)
                .add("repaired", results.stream().allMatch(Run::repaired))
                .add("control_bytes_per_node_s", Figures.median(costs), 1);
    }

    private Run run(DaemonSetup daemon, double phaseSeconds) {
        MeshLayout ring = MeshLayout.ring(nodes);
        Pair forward = new Pair(0, (nodes - 1) / 2);
        try (Mesh mesh = Mesh.of(ring)) {
            mesh.startAll(daemon);
            mesh.requireConnected(daemon, Pair.all(nodes), "the ring");
            Wait.seconds(settleSeconds + phaseSeconds);
            CostMeter meter = new CostMeter(mesh);
            List<Pair> flows = oneWay ? List.of(forward) : Pair.bothWays(forward.from(), forward.to());
            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, rate)) {
                Wait.seconds(COST_SECONDS);
                double cost = meter.read().bytesPerSecond();
                int hops = traffic.hops(forward);
                if (hops == 0) {
                    throw new LabException(daemon + " delivered nothing before the cut");
                }
                int beforeCut = hops == forward.to() ? forward.to() / 2 : (forward.to() + nodes) / 2;
                double cutBegan = Wait.now();
                mesh.bridge().arrange(ring.without(beforeCut, (beforeCut + 1) % nodes));
                double cutDone = Wait.now();
                Wait.seconds(seconds);
                Deliveries deliveries = traffic.finishSince(cutBegan);
                mesh.requireLiveDaemons();
                return new Run(deliveries.longestGapSeconds(), traffic.allDeliveredSince(cutDone), cost);
            }
        }
    }
}
