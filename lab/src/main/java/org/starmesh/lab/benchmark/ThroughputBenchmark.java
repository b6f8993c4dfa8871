package org.starmesh.lab.benchmark;

import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.Iperf;

/** TCP along a line, over a daemon's routes and over static ones, and what the daemons spend meanwhile. */
record ThroughputBenchmark(int nodes, int settleSeconds, int seconds, int runs) implements Benchmark {
    private static final int RELAY = 1;
    private static final int[] PACED_MEGABITS = {10, 100, 1000};

    static ThroughputBenchmark of(BenchmarkOptions options) {
        return new ThroughputBenchmark(
                options.nodes(4, 3), options.settleSeconds(20), options.seconds(10), options.runs(5));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh routed = Mesh.of(MeshLayout.line(nodes));
                Mesh fixed = Mesh.of(MeshLayout.line(nodes))) {
            fixed.addStaticRoutesAlongLine();
            routed.startAll(daemon);
            routed.requireConnected(daemon, Pair.bothWays(0, nodes - 1), "the line");
            Wait.seconds(settleSeconds);
            Figures cpu = new Figures()
                    .add("relay_cpu_percent_idle", relayCpuPercent(routed, () -> Wait.seconds(seconds)), 3);
            Figures rates = compareRates(routed, fixed);
            for (int megabits : PACED_MEGABITS) {
                double percent = relayCpuPercent(routed, () -> transfer(routed, "--bitrate", megabits + "M"));
                cpu.add("relay_cpu_percent_" + megabits + "_mbit_s", percent, 3);
            }
            return new Figures()
                    .add("hops", nodes - 1)
                    .addAll(rates)
                    .addAll(cpu)
                    .addAll(costAtFullRate(routed));
        }
    }

    private Figures costAtFullRate(Mesh mesh) {
        double start = Wait.now();
        double relayBefore = ProcessUsage.cpuSeconds(mesh.daemon(RELAY));
        double allBefore = cpuSeconds(mesh);
        double gigabytes = transfer(mesh) * seconds / 8000;
        return new Figures()
                .add(
                        "relay_cpu_percent_full_rate",
                        100 * (ProcessUsage.cpuSeconds(mesh.daemon(RELAY)) - relayBefore) / (Wait.now() - start),
                        3)
                .add("all_cpu_s_per_gb", (cpuSeconds(mesh) - allBefore) / gigabytes, 3)
                .add(
                        "peak_rss_mb",
                        mesh.requireLiveDaemons().stream()
                                .mapToDouble(ProcessUsage::peakMegabytes)
                                .max()
                                .orElseThrow(),
                        1);
    }

    private static double cpuSeconds(Mesh mesh) {
        return mesh.requireLiveDaemons().stream()
                .mapToDouble(ProcessUsage::cpuSeconds)
                .sum();
    }

    /** The two meshes take turns to go first, so that a drift in the machine's speed favors neither. */
    private Figures compareRates(Mesh routed, Mesh fixed) {
        double[] overDaemon = new double[runs];
        double[] overStatic = new double[runs];
        for (int run = 0; run < runs; run++) {
            if (run % 2 == 0) {
                overStatic[run] = transfer(fixed);
                overDaemon[run] = transfer(routed);
            } else {
                overDaemon[run] = transfer(routed);
                overStatic[run] = transfer(fixed);
            }
        }
        return new Figures()
                .add("mbit_s", Figures.median(overDaemon), 0)
                .add("each_mbit_s", overDaemon, 0)
                .add("static_mbit_s", Figures.median(overStatic), 0)
                .add("static_each_mbit_s", overStatic, 0)
                .add("percent_of_static", 100 * Figures.median(overDaemon) / Figures.median(overStatic), 1);
    }

    private double transfer(Mesh mesh, String... options) {
        return Iperf.megabitsPerSecond(mesh.node(0), mesh.node(nodes - 1), seconds, options);
    }

    private static double relayCpuPercent(Mesh mesh, Runnable load) {
        double start = Wait.now();
        double cpuAtStart = ProcessUsage.cpuSeconds(mesh.daemon(RELAY));
        load.run();
        mesh.requireLiveDaemons();
        return 100 * (ProcessUsage.cpuSeconds(mesh.daemon(RELAY)) - cpuAtStart) / (Wait.now() - start);
    }
}
