package org.starmesh.lab.benchmark;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.RandomLayouts;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.CostMeter;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.FlowPacket;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.sim.measure.Statistic;

/**
 * Delivery and cost while the nodes move.
 *
 * @param layouts one for each second
 */
record MobileBenchmark(List<MeshLayout> layouts, List<Pair> flows, double rate, int settleSeconds)
        implements Benchmark {
    private static final int FLOWS = 10;

    static MobileBenchmark of(BenchmarkOptions options) {
        int nodes = options.nodes(30, 2);
        Random random = options.random();
        List<Pair> flows = Pair.random(FLOWS, nodes, random);
        return new MobileBenchmark(
                new RandomLayouts(nodes, random).moving(options.seconds(DEFAULT_SECONDS)),
                flows,
                options.rate(10),
                options.settleSeconds(DEFAULT_SETTLE_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(layouts.get(0))) {
            mesh.startAllWithRadios(daemon);
            List<Pair> connected = flows.stream()
                    .filter(flow -> Double.isFinite(layouts.get(0).hopsFrom(flow.from())[flow.to()]))
                    .toList();
            boolean converged = mesh.awaitReachable(connected, Mesh.START_LIMIT).isPresent();
            Wait.seconds(settleSeconds);
            long expiredBefore = mesh.ttlExpiries();
            CostMeter meter = new CostMeter(mesh);
            try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), flows, rate)) {
                List<Double> movedAt = LayoutHistory.play(layouts, mesh.bridge()::arrange);
                CostMeter.Reading cost = meter.read();
                return new Figures()
                        .add("nodes", mesh.nodes().size())
                        .add("link_changes", linkChanges())
                        .add("reachable_before", converged)
                        .addAll(score(traffic.finish(), movedAt))
                        .add("ttl_expiries", mesh.ttlExpiries() - expiredBefore)
                        .addAll(cost.figures());
            }
        }
    }

    @Override
    public Figures simulate(Mode mode) {
        return SimulatedRun.run(mode, layouts, flows, rate, settleSeconds, Statistic.DELIVERED_WHEN_REACHABLE_PERCENT);
    }

    /** Scores only the packets for which a path existed when they were sent. */
    Figures score(Deliveries deliveries, List<Double> movedAt) {
        double deliverable = 0;
        double delivered = 0;
        double hopsTaken = 0;
        double hopsNeeded = 0;
        LayoutHistory moves = new LayoutHistory(layouts, movedAt);
        for (FlowPacket packet : deliveries.packets()) {
            double fewest = moves.fewestHops(packet);
            if (Double.isFinite(fewest)) {
                deliverable++;
                if (packet.isDelivered()) {
                    delivered++;
                    hopsTaken += packet.hops();
                    hopsNeeded += fewest;
                }
            }
        }
        return new Figures()
                .add("delivered_percent", 100 * delivered / deliverable, 1)
                .add("stretch", hopsTaken / hopsNeeded, 3);
    }

    private long linkChanges() {
        return IntStream.range(1, layouts.size())
                .mapToLong(i -> layouts.get(i - 1).changesTo(layouts.get(i)))
                .sum();
    }
}
