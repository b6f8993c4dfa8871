package org.starmesh.lab.benchmark;

import java.util.Collections;
import java.util.List;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.CostMeter;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.sim.measure.Statistic;

/** Delivery and cost on a fixed mesh of imperfect links, against what the best paths would deliver. */
record LossyBenchmark(MeshLayout layout, List<Pair> flows, double rate, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int FLOWS = 40;

    static LossyBenchmark of(BenchmarkOptions options) {
        MeshLayout layout = options.lossyLayout(50);
        return new LossyBenchmark(
                layout,
                Pair.random(FLOWS, layout.nodes(), options.random()),
                options.rate(2),
                options.settleSeconds(DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_SECONDS));
    }

    @Override
    public Figures simulate(Mode mode) {
        return SimulatedRun.run(
                mode, Collections.nCopies(seconds, layout), flows, rate, settleSeconds, Statistic.DELIVERED_PERCENT);
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(layout)) {
            mesh.startAllWithRadios(daemon);
            List<Pair> connected =
                    flows.stream().filter(flow -> layout.bestDelivery(flow) > 0).toList();
            boolean converged = mesh.awaitReachable(connected, Mesh.START_LIMIT).isPresent();
            Wait.seconds(settleSeconds);
            long expiredBefore = mesh.ttlExpiries();
            CostMeter meter = new CostMeter(mesh);
            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, rate)) {
                Wait.seconds(seconds);
                CostMeter.Reading cost = meter.read();
                double best = flows.stream()
                        .mapToDouble(layout::bestDelivery)
                        .average()
                        .orElseThrow();
                return new Figures()
                        .add("nodes", layout.nodes())
                        .add("reachable_before", converged)
                        .add("delivered_percent", 100 * traffic.finish().deliveredShare(), 1)
                        .add("best_possible_percent", 100 * best, 1)
                        .add("ttl_expiries", mesh.ttlExpiries() - expiredBefore)
                        .addAll(cost.figures());
            }
        }
    }
}
