package org.starmesh.lab;

import java.util.List;
import java.util.Random;

/** Nothing moves and nothing is sent, but links at the edge of range fade in and out. Are the routes right afterwards? */
record RestBenchmark(Places places, List<Pair> checked, long seed, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int CHECKED_PAIRS = 100;
    private static final double PAIRS_PER_SECOND = 20;
    /** An on-demand mode has to find its path first. */
    private static final double LINGER_SECONDS = 3;

    static RestBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(16, 2);
        Random random = options.random();
        return new RestBenchmark(
                Places.scattered(nodes, random),
                Pair.random(CHECKED_PAIRS, nodes, random),
                options.seed(),
                options.settleSeconds(WifiMesh.USUAL_SETTLE_SECONDS),
                options.seconds(USUAL_SECONDS));
    }

    @Override
    public Figures measure(Contender daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, places, seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            Wait.seconds(seconds);
            Figures cost = meter.read();
            Deliveries first = Traffic.once(wifi.mesh(), checked, PAIRS_PER_SECOND, LINGER_SECONDS);
            return new Figures()
                    .add("nodes", places.nodes())
                    .add("first_packets_percent", 100 * first.deliveredShare(), 0)
                    .addAll(cost);
        }
    }
}
