package org.starmesh.lab.benchmark;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.ProcessUsage;
import org.starmesh.lab.mesh.Mesh;
import org.starmesh.lab.node.DaemonSetup;
import org.starmesh.lab.node.MeshNode;
import org.starmesh.lab.traffic.Iperf;
import org.starmesh.lab.traffic.ManyFlows;

/** Many flows over {@link TwoPaths}, and then over the faster one alone. */
public record MultipathBenchmark(TwoPaths.Shape shape, boolean tcp, boolean clocksApart, int settleSeconds, int seconds)
        implements Benchmark {
    private static final int PAYLOAD_BYTES = 1000;
    private static final int HEADER_BYTES = 42;
    /** The offered load, as a multiple of the faster path's rate. The two paths together carry 1.5 times that rate. */
    private static final double OFFERED = 1.6;

    private static final int TCP_FLOWS = 32;
    /** When TCP loads the paths, sparse flows of small UDP packets sample each path's delay. */
    private static final int SAMPLES_PER_SECOND = 100;

    private static final int SAMPLE_BYTES = 4;
    private static final int REPAIR_SECONDS = 3;
    private static final int MAX_SECONDS_ALONE = 10;
    private static final Pattern FIRST_TWO_WEIGHTS = Pattern.compile("weight (\\d+).*?weight (\\d+)");

    /** The total rate, and the UDP packets that arrived. */
    private record Run(double megabits, List<ManyFlows.Arrival> arrivals) {}

    static MultipathBenchmark of(BenchmarkOptions options) {
        return new MultipathBenchmark(
                options.twoPaths(),
                options.tcp(),
                options.clocksApart(),
                options.settleSeconds(30),
                options.seconds(30));
    }

    @Override
    public Figures measure(DaemonSetup daemon) {
        try (Mesh mesh = Mesh.of(TwoPaths.layout(shape))) {
            TwoPaths paths = new TwoPaths(mesh, shape);
            paths.start(daemon, clocksApart);
            return measure(paths);
        }
    }

    public Figures measure(TwoPaths paths) {
        double offered = OFFERED * shape.megabits() * 1e6 / (8 * (PAYLOAD_BYTES + HEADER_BYTES));
        try (ManyFlows flows =
                tcp ? paths.flows(SAMPLES_PER_SECOND, SAMPLE_BYTES) : paths.flows(offered, PAYLOAD_BYTES)) {
            run(paths, flows, settleSeconds);
            ChildProcess monitor = paths.on(TwoPaths.SOURCE).start(List.of("ip", "-4", "-oneline", "monitor", "route"));
            double cpuBefore = ProcessUsage.cpuSeconds(paths.mesh.daemon(TwoPaths.SOURCE));
            Run both = run(paths, flows, seconds);
            double cpu = ProcessUsage.cpuSeconds(paths.mesh.daemon(TwoPaths.SOURCE)) - cpuBefore;
            String routeChanges = monitor.out();
            paths.cutSlowPath();
            Wait.seconds(REPAIR_SECONDS);
            Run alone = run(paths, flows, Math.min(seconds, MAX_SECONDS_ALONE));
            paths.mesh.requireLiveDaemons();
            return new Figures()
                    .add("mbit_s", both.megabits(), 2)
                    .add("fast_alone_mbit_s", alone.megabits(), 2)
                    .add("times_fast_alone", both.megabits() / alone.megabits(), 3)
                    .addAll(delays(both.arrivals()))
                    // With TCP, the UDP samples are too sparse to show every flow that changes path.
                    .addAll(
                            tcp
                                    ? new Figures()
                                    : moves(both.arrivals(), routeChanges, paths.mesh.node(TwoPaths.DESTINATION)))
                    .add("source_cpu_percent", 100 * cpu / seconds, 2);
        }
    }

    private Run run(TwoPaths paths, ManyFlows flows, int length) {
        double[] megabits = new double[1];
        double start = Wait.now();
        List<ManyFlows.Arrival> arrivals = flows.during(() -> {
            if (tcp && length > 0) {
                megabits[0] = Iperf.megabitsPerSecond(
                        paths.mesh.node(TwoPaths.SOURCE),
                        paths.mesh.node(TwoPaths.DESTINATION),
                        length,
                        "--parallel",
                        Integer.toString(TCP_FLOWS),
                        "--congestion",
                        "cubic");
            } else {
                Wait.seconds(length);
            }
        });
        return new Run(tcp ? megabits[0] : arrivals.size() * 8e-6 * PAYLOAD_BYTES / (Wait.now() - start), arrivals);
    }

    private static boolean isSlow(ManyFlows.Arrival arrival) {
        return arrival.hops() > TwoPaths.SLOW_MARK_HOPS;
    }

    private static Figures delays(List<ManyFlows.Arrival> arrivals) {
        double fast = mean(arrivals.stream().filter(each -> !isSlow(each)), each -> 1e3 * each.delaySeconds());
        double slow = mean(arrivals.stream().filter(MultipathBenchmark::isSlow), each -> 1e3 * each.delaySeconds());
        return new Figures()
                .add("fast_delay_ms", fast, 1)
                .add("slow_delay_ms", slow, 1)
                .add("delay_difference_percent", 100 * Math.abs(fast - slow) / Math.min(fast, slow), 1)
                .add("local_on_slow_percent", percentOnSlow(arrivals, 0), 1)
                .add("forwarded_on_slow_percent", percentOnSlow(arrivals, 1), 1);
    }

    private static double percentOnSlow(List<ManyFlows.Arrival> arrivals, int origin) {
        return mean(arrivals.stream().filter(each -> each.origin() == origin), each -> isSlow(each) ? 100 : 0);
    }

    private static double mean(Stream<ManyFlows.Arrival> arrivals, ToDoubleFunction<ManyFlows.Arrival> value) {
        return arrivals.mapToDouble(value).average().orElse(Double.NaN);
    }

    /**
     * Compares the share of flows that change path with the share of weight that was shifted, which is the least that
     * any router could move.
     */
    private static Figures moves(List<ManyFlows.Arrival> arrivals, String routeChanges, MeshNode destination) {
        Map<Integer, Boolean> lastPath = new HashMap<>();
        long moves = 0;
        for (ManyFlows.Arrival each : arrivals.stream()
                .sorted(Comparator.comparing(ManyFlows.Arrival::number))
                .toList()) {
            Boolean before = lastPath.put(each.flow(), isSlow(each));
            moves += before != null && before != isSlow(each) ? 1 : 0;
        }
        double[] shares = routeChanges
                .lines()
                .filter(line -> line.startsWith(destination.address() + " "))
                .flatMap(line -> FIRST_TWO_WEIGHTS.matcher(line).results().limit(1))
                .mapToDouble(weights ->
                        1 / (1 + Double.parseDouble(weights.group(2)) / Double.parseDouble(weights.group(1))))
                .toArray();
        double shift = IntStream.range(1, shares.length)
                .mapToDouble(i -> Math.abs(shares[i] - shares[i - 1]))
                .average()
                .orElse(Double.NaN);
        return new Figures()
                .add("weight_changes", shares.length)
                .add("weight_shifted_percent_per_change", 100 * shift, 1)
                .add("flows_moved_percent_per_change", 100.0 * moves / ManyFlows.FLOWS / shares.length, 1);
    }
}
