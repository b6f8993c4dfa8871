package org.starmesh.lab;

import java.util.List;
import java.util.Random;

/**
 * Delivery and delay while the radios are carried about.
 *
 * @param steps one for each second
 */
record WalkBenchmark(List<Places> steps, List<Pair> flows, long seed, int settleSeconds) implements Benchmark {
    private static final int FLOWS = 8;
    private static final double PROBES_PER_SECOND = 10;

    static WalkBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(20, 2);
        Random random = options.random();
        List<Pair> flows = Pair.random(FLOWS, nodes, random);
        return new WalkBenchmark(
                Places.scattered(nodes, random).walk(options.seconds(USUAL_SECONDS), random),
                flows,
                options.seed(),
                options.settleSeconds(WifiMesh.USUAL_SETTLE_SECONDS));
    }

    @Override
    public Figures measure(Contender daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, steps.get(0), seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            try (Traffic traffic = Traffic.start(wifi.mesh(), flows, PROBES_PER_SECOND)) {
                List<Double> movedAt = Moves.play(steps, wifi::moveTo);
                Deliveries deliveries = traffic.finishLingering(WifiMesh.LINGER_SECONDS);
                Figures cost = meter.read();
                return new Figures()
                        .add("nodes", steps.get(0).nodes())
                        .addAll(score(deliveries, movedAt))
                        .addAll(cost);
            }
        }
    }

    /** A probe counts if sound links joined its ends when it was sent. */
    Figures score(Deliveries deliveries, List<Double> movedAt) {
        Moves moves = new Moves(steps.stream().map(Places::soundLinks).toList(), movedAt);
        List<Probe> deliverable = deliveries.probes().stream()
                .filter(probe -> Double.isFinite(moves.fewestHops(probe)))
                .toList();
        double[] delays = deliverable.stream()
                .filter(Probe::delivered)
                .mapToDouble(probe -> probe.arrivedAt() - probe.sentAt())
                .sorted()
                .toArray();
        return new Figures()
                .add("delivered_percent", 100.0 * delays.length / deliverable.size(), 1)
                .add("delay_p99_ms", delays.length == 0 ? Double.NaN : 1000 * delays[delays.length * 99 / 100], 0);
    }
}
