package org.starmesh.lab.benchmark;

import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.WifiMeter;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.TcpTransfers;
import org.starmesh.lab.wifi.WifiMesh;

/** TCP transfers over several hops, one at a time. Their rate shows how well the paths were chosen. */
record GoodputBenchmark(Places places, List<Pair> pairs, long seed, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int TRANSFERS = 8;

    static GoodputBenchmark of(BenchmarkOptions options) {
        Random random = options.random();
        Places places = Places.overSeveralHops(options.wifiNodes(16, 3), random);
        return new GoodputBenchmark(
                places,
                places.farPairs(TRANSFERS, random),
                options.seed(),
                options.settleSeconds(WifiMesh.DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, places, seed)) {
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            double[] rates = new double[TRANSFERS];
            for (int i = 0; i < TRANSFERS; i++) {
                rates[i] = new TcpTransfers(wifi.mesh().nodes(), List.of(pairs.get(i)), i)
                        .megabitsPerSecond(Math.max(1, seconds / TRANSFERS))[0];
            }
            return new Figures()
                    .add("nodes", places.nodes())
                    .add("mbit_s", DoubleStream.of(rates).sum() / TRANSFERS, 2)
                    .add("each_mbit_s", rates, 2)
                    .addAll(meter.read());
        }
    }
}
