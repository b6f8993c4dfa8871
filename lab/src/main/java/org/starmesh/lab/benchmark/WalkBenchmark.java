package org.starmesh.lab.benchmark;

import java.util.List;
import java.util.Random;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.WifiMeter;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.FlowPacket;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * Delivery and delay while the radios are carried about.
 *
 * @param steps one for each second
 */
record WalkBenchmark(List<Places> steps, List<Pair> flows, long seed, int settleSeconds) implements Benchmark {
    private static final int FLOWS = 8;
    private static final double PACKETS_PER_SECOND = 10;

    static WalkBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(20, 2);
        Random random = options.random();
        List<Pair> flows = Pair.random(FLOWS, nodes, random);
        return new WalkBenchmark(
                Places.scattered(nodes, random).walk(options.seconds(DEFAULT_SECONDS), random),
                flows,
                options.seed(),
                options.settleSeconds(WifiMesh.DEFAULT_SETTLE_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, steps.get(0), seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            try (UdpFlows traffic = UdpFlows.start(wifi.mesh().nodes(), flows, PACKETS_PER_SECOND)) {
                List<Double> movedAt = LayoutHistory.play(steps, wifi::moveTo);
                Deliveries deliveries = traffic.finishLingering(WifiMesh.LINGER_SECONDS);
                Figures cost = meter.read();
                return new Figures()
                        .add("nodes", steps.get(0).nodes())
                        .addAll(score(deliveries, movedAt))
                        .addAll(cost);
            }
        }
    }

    /** Scores only the packets whose ends were connected by reliable links when they were sent. */
    Figures score(Deliveries deliveries, List<Double> movedAt) {
        LayoutHistory moves =
                new LayoutHistory(steps.stream().map(Places::reliableLinks).toList(), movedAt);
        List<FlowPacket> deliverable = deliveries.packets().stream()
                .filter(packet -> Double.isFinite(moves.fewestHops(packet)))
                .toList();
        double[] delays = deliverable.stream()
                .filter(FlowPacket::isDelivered)
                .mapToDouble(packet -> packet.arrivedAt() - packet.sentAt())
                .sorted()
                .toArray();
        return new Figures()
                .add("delivered_percent", 100.0 * delays.length / deliverable.size(), 1)
                .add("delay_p99_ms", delays.length == 0 ? Double.NaN : 1000 * delays[delays.length * 99 / 100], 0);
    }
}
