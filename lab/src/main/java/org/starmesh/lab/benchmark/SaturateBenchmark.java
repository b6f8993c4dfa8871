package org.starmesh.lab.benchmark;

import java.util.List;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.layout.Point;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.WifiMeter;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.TcpTransfers;
import org.starmesh.lab.wifi.WifiMesh;

/**
 * One long transfer fills the channel, with two equally good relays to choose from. The routes should not flap between
 * them.
 */
record SaturateBenchmark(long seed, int settleSeconds, int seconds) implements Benchmark {
    private static final int DEFAULT_TRANSFER_SECONDS = 1800;

    /** The ends are hidden from each other, so their frames collide at the relays. */
    private static final Places DIAMOND =
            new Places(List.of(new Point(0, 50), new Point(100, 0), new Point(100, 100), new Point(200, 50)));

    static SaturateBenchmark of(BenchmarkOptions options) {
        return new SaturateBenchmark(
                options.seed(),
                options.settleSeconds(WifiMesh.DEFAULT_SETTLE_SECONDS),
                options.seconds(DEFAULT_TRANSFER_SECONDS));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (WifiMesh wifi = WifiMesh.start(daemon, DIAMOND, seed)) {
            TcpTransfers transfer = new TcpTransfers(wifi.mesh().nodes(), List.of(new Pair(0, DIAMOND.nodes() - 1)), 0);
            Wait.seconds(settleSeconds);
            WifiMeter meter = new WifiMeter(wifi);
            long before = wifi.routeChanges();
            return new Figures()
                    .add("mbit_s", transfer.megabitsPerSecond(seconds)[0], 2)
                    .add("route_changes", wifi.routeChanges() - before)
                    .addAll(meter.read());
        }
    }
}
