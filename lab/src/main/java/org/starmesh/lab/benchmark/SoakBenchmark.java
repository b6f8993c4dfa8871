package org.starmesh.lab.benchmark;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.MeshLayout.DirectedLink;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.Growth;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.traffic.UdpFlows;

/**
 * A grid that suffers one fault each second. Every fifth daemon is never stopped, so that its leaks, if it has any, add
 * up.
 */
record SoakBenchmark(int nodes, int seconds, double rate, long seed, Consumer<String> progress) implements Benchmark {
    private static final int SAMPLES = 30;
    private static final int STEADY_ONE_IN = 5;
    private static final int FLOWS = 10;
    private static final int SWEEP_SECONDS = 10;
    private static final double MAX_RISE_MB = 2;
    private static final double MAX_RISE_DESCRIPTORS = 1;
    private static final String ROW = "%7s %8s %12s %12s";

    static SoakBenchmark of(BenchmarkOptions options, Consumer<String> progress) {
        return new SoakBenchmark(
                options.nodes(20, 3),
                options.longSeconds(1800),
                options.rate(5),
                options.random().nextLong(),
                progress);
    }

    private record Watched(ChildProcess daemon, Growth megabytes, Growth descriptors) {}

    @Override
    public Figures measure(DaemonSetup setup) {
        Random random = new Random(seed);
        MeshLayout grid = MeshLayout.square(nodes);
        MeshLayout layout = MeshLayout.where(
                nodes + 1, (a, b) -> b == nodes || grid.links().containsKey(new DirectedLink(a, b, 0)));
        Map<Boolean, List<Integer>> steady =
                IntStream.range(0, nodes).boxed().collect(Collectors.partitioningBy(node -> node % STEADY_ONE_IN == 1));
        try (Mesh mesh = Mesh.of(layout);
                FaultInjector faults =
                        new FaultInjector(mesh, setup, layout, steady.getOrDefault(false, List.of()), random)) {
            faults.startAll();
            mesh.requireConnected(setup, Pair.all(nodes), "the grid");
            List<Watched> watched = steady.getOrDefault(true, List.of()).stream()
                    .map(node -> new Watched(mesh.daemon(node), new Growth(), new Growth()))
                    .toList();
            double delivered = runFaults(mesh, faults, watched, random);
            faults.repairAll();
            double recovery =
                    mesh.awaitReachable(Pair.all(nodes), Mesh.START_LIMIT).orElse(Double.NaN);
            // The first check may pass on routes that killed daemons left behind. Check again after those have been
            // swept.
            Wait.seconds(SWEEP_SECONDS);
            boolean reachable =
                    mesh.awaitReachable(Pair.all(nodes), Mesh.START_LIMIT).isPresent();
            mesh.requireLiveDaemons().forEach(FaultInjector::requireNoStackTrace);
            Growth memory = worst(watched, Watched::megabytes);
            Growth descriptors = worst(watched, Watched::descriptors);
            return new Figures()
                    .add("nodes", nodes)
                    .add("seconds", seconds)
                    .addAll(faults.figures())
                    .add("delivered_percent", 100 * delivered, 1)
                    .add("ttl_expiries", mesh.ttlExpiries())
                    .add("rss_mb_by_third", memory.medians(), 1)
                    .add("descriptors_by_third", descriptors.medians(), 0)
                    .add("recovery_s", recovery, 1)
                    .require("memory_level", memory.lateRise() <= MAX_RISE_MB)
                    .require("descriptors_level", descriptors.lateRise() <= MAX_RISE_DESCRIPTORS)
                    .require("reachable_after", reachable && !Double.isNaN(recovery));
        }
    }

    /** Injects faults for the length of the soak, and returns the share of the data that was delivered meanwhile. */
    private double runFaults(Mesh mesh, FaultInjector faults, List<Watched> watched, Random random) {
        progress.accept(ROW.formatted("seconds", "rss_mb", "descriptors", "all_rss_mb"));
        double start = Wait.now();
        try (UdpFlows traffic = UdpFlows.start(mesh.nodes(), Pair.random(FLOWS, nodes, random), rate)) {
            for (int sample = 1; sample <= SAMPLES; sample++) {
                while (Wait.now() < start + (double) sample * seconds / SAMPLES) {
                    double next = Wait.now() + 1;
                    mesh.requireLiveDaemons();
                    faults.injectOne();
                    Wait.seconds(next - Wait.now());
                }
                sample(mesh, watched, Wait.now() - start);
            }
            return traffic.finish().deliveredShare();
        }
    }

    private void sample(Mesh mesh, List<Watched> watched, double time) {
        double largestOfAll = mesh.requireLiveDaemons().stream()
                .mapToDouble(daemon -> ProcessUsage.megabytes(daemon, "Rss"))
                .max()
                .orElseThrow();
        double largest = 0;
        int maxDescriptors = 0;
        for (Watched one : watched) {
            double megabytes = ProcessUsage.megabytes(one.daemon(), "Rss");
            int descriptors = ProcessUsage.descriptors(one.daemon());
            one.megabytes().add(megabytes);
            one.descriptors().add(descriptors);
            largest = Math.max(largest, megabytes);
            maxDescriptors = Math.max(maxDescriptors, descriptors);
        }
        progress.accept(ROW.formatted(
                Math.round(time), "%.1f".formatted(largest), maxDescriptors, "%.1f".formatted(largestOfAll)));
    }

    private static Growth worst(List<Watched> watched, Function<Watched, Growth> quantity) {
        return watched.stream()
                .map(quantity)
                .max(Comparator.comparingDouble(Growth::lateRise))
                .orElseThrow();
    }
}
