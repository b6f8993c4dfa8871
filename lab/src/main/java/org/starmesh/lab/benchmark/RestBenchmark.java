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
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * Nothing moves and no data is sent, but links at the edge of range fade in and out. Measures the cost of that, and
 * then whether first packets arrive.
 */
record RestBenchmark(Places places, List<Pair> checked, long seed, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int CHECKED_PAIRS = 100;
    private static final double PAIRS_PER_SECOND = 20;
    /** How long a first packet may take, since an on-demand mode must find a route for it. */
    private static final double LINGER_SECONDS = 3;

    static RestBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(16, 2);
        Random random = options.random();
        return new RestBenchmark(
                Places.scattered(nodes, random),
                Pair.random(CHECKED_PAIRS, nodes, random),
                options.seed(),
                options.settleSeconds(WifiMesh.DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, places, seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            Wait.seconds(seconds);
            Figures cost = meter.read();
            Deliveries first = UdpFlows.once(wifi.mesh().nodes(), checked, PAIRS_PER_SECOND, LINGER_SECONDS);
            return new Figures()
                    .add("nodes", places.nodes())
                    .add("first_packets_percent", 100 * first.deliveredShare(), 0)
                    .addAll(cost);
        }
    }
}
