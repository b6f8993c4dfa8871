package org.starmesh.lab.benchmark;

import java.time.Duration;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.WifiMeter;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * Many nodes come into range of each other at once. Their daemons have long been running by then, so start-up time is
 * not measured.
 */
record CrowdBenchmark(Places places, List<Pair> checked, long seed, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int CHECKED_PAIRS = 40;

    static CrowdBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(40, 2);
        Random random = options.random();
        return new CrowdBenchmark(
                Places.hall(nodes, random),
                Pair.random(CHECKED_PAIRS, nodes, random),
                options.seed(),
                options.settleSeconds(30),
                options.seconds(60));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.startApart(daemon, places, seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            wifi.moveTo(places);
            double end = Wait.now() + seconds;
            OptionalDouble reached = wifi.mesh().awaitReachable(checked, Duration.ofSeconds(seconds));
            Wait.seconds(end - Wait.now());
            return new Figures()
                    .add("nodes", places.nodes())
                    .add("reachable_s", reached.orElse(Double.NaN), 1)
                    .addAll(meter.read());
        }
    }
}
