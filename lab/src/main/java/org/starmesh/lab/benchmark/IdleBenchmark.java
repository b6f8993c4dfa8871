package org.starmesh.lab.benchmark;

import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.CostMeter;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;

/** What a daemon costs on a perfect grid that carries no data. */
record IdleBenchmark(int nodes, int settleSeconds, int seconds, List<Pair> checked) implements Benchmark {
    private static final int CHECKED_PAIRS = 100;

    static IdleBenchmark of(BenchmarkOptions options) {
        int nodes = options.nodes(49, 2);
        return new IdleBenchmark(
                nodes,
                options.settleSeconds(DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_SECONDS),
                Pair.random(CHECKED_PAIRS, nodes, options.random()));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(MeshLayout.square(nodes))) {
            double start = Wait.now();
            mesh.startAll(daemon);
            OptionalDouble reached = mesh.awaitReachable(checked, Mesh.START_LIMIT);
            double coldStart = reached.isPresent() ? Wait.now() - start : Double.NaN;
            Wait.seconds(settleSeconds);
            CostMeter meter = new CostMeter(mesh);
            Wait.seconds(seconds);
            return new Figures()
                    .add("nodes", nodes)
                    .add("cold_start_s", coldStart, 1)
                    .addAll(meter.read().figures())
                    .add(
                            "reachable_after",
                            mesh.awaitReachable(checked, Duration.ofSeconds(10)).isPresent());
        }
    }
}
