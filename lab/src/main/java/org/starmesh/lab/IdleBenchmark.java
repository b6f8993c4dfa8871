package org.starmesh.lab;

import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;

/** What a daemon costs on a perfect grid that carries no data. */
record IdleBenchmark(int nodes, int settleSeconds, int seconds, List<Pair> checked) implements Benchmark {
    private static final int CHECKED_PAIRS = 100;

    static IdleBenchmark of(BenchmarkOptions options) {
        int nodes = options.nodes(49, 2);
        return new IdleBenchmark(
                nodes,
                options.settleSeconds(USUAL_SETTLE_SECONDS),
                options.seconds(USUAL_SECONDS),
                Pair.random(CHECKED_PAIRS, nodes, options.random()));
    }

    @Override
    public Figures measure(Contender daemon) {
        try (Mesh mesh = Mesh.of(Layout.square(nodes))) {
            double start = Wait.now();
            mesh.startAll(daemon);
            OptionalDouble reached = mesh.awaitReachable(checked, START_LIMIT);
            double coldStart = reached.isPresent() ? Wait.now() - start : Double.NaN;
            Wait.seconds(settleSeconds);
            Meter meter = new Meter(mesh);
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
