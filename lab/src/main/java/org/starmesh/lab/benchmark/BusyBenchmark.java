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
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.TcpTransfers;
import org.starmesh.lab.traffic.UdpFlows;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * TCP transfers fill the channel, so that control frames collide. Light UDP flows show how much other traffic still
 * gets through.
 */
record BusyBenchmark(Places places, List<Pair> bulk, List<Pair> light, long seed, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int TRANSFERS = 4;
    private static final int LIGHT_FLOWS = 6;
    private static final double PACKETS_PER_SECOND = 5;

    static BusyBenchmark of(BenchmarkOptions options) {
        int nodes = options.wifiNodes(16, 3);
        Random random = options.random();
        Places places = Places.overSeveralHops(nodes, random);
        return new BusyBenchmark(
                places,
                places.farPairs(TRANSFERS, random),
                places.farPairs(LIGHT_FLOWS, random),
                options.seed(),
                options.settleSeconds(WifiMesh.DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, places, seed)) {
            TcpTransfers transfers = new TcpTransfers(wifi.mesh().nodes(), bulk, 0);
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            try (UdpFlows traffic = UdpFlows.start(wifi.mesh().nodes(), light, PACKETS_PER_SECOND)) {
                double[] rates = transfers.megabitsPerSecond(seconds);
                Deliveries deliveries = traffic.finishLingering(WifiMesh.LINGER_SECONDS);
                return new Figures()
                        .add("nodes", places.nodes())
                        .add("mbit_s", DoubleStream.of(rates).sum(), 2)
                        .add("each_mbit_s", rates, 2)
                        .add("delivered_percent", 100 * deliveries.deliveredShare(), 1)
                        .addAll(meter.read());
            }
        }
    }
}
