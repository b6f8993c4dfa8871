package org.starmesh.lab.benchmark;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.starmesh.lab.layout.Loss;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.RandomLayouts;
import org.starmesh.lab.layout.SimulatorLayouts;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.wifi.WifiMesh;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Durations;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The sizes and times of a benchmark. Each scenario supplies its own defaults, and checks what it uses. */
final class BenchmarkOptions {
    private static final int HOUR_SECONDS = 3600;
    private static final int DAY_SECONDS = 24 * HOUR_SECONDS;

    /** Reads a number of seconds, or a duration such as {@code 30min}. Each scenario then checks its own limits. */
    static final class Seconds implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            try {
                // A plain number skips the general limits, so that its error names those of the scenario.
                return text.matches("[+-]?\\d{1,9}")
                        ? Integer.parseInt(text)
                        : Durations.wholeSeconds(text, 0, DAY_SECONDS);
            } catch (Failure failure) {
                throw new TypeConversionException(failure.text());
            }
        }
    }

    @Option(
            names = "--nodes",
            paramLabel = "N",
            description =
                    "Default: 49 in idle, 8 in repair, 30 in mobile, 50 in lossy, 4 in throughput and multipath, 20 in soak and walk, 16 in rest, busy and goodput, 40 in crowd, 25 in survey.")
    private @Nullable Integer nodes;

    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Seeds places, movement, flows, faults and fading. Default: 1.")
    private long seed = 1;

    @Option(
            names = "--settle",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description =
                    "Rest before measuring. Default: 90; 20 in throughput, 30 in multipath and crowd, 180 in the others on 802.11g.")
    private @Nullable Integer settleSeconds;

    @Option(
            names = "--seconds",
            paramLabel = "SECONDS",
            converter = Seconds.class,
            description =
                    "Length of a measurement. Default: 120; 40 in repair, 10 in throughput, 30 in multipath, 1800 in soak and saturate, 60 in crowd.")
    private @Nullable Integer seconds;

    @Option(
            names = "--runs",
            paramLabel = "N",
            description = "Default: 3 in repair, 5 in throughput, survey and routes, 40 in prefixes.")
    private @Nullable Integer runs;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description =
                    "Packets per second of each flow. Default: 50 in repair, 10 in mobile, 2 in lossy, 5 in soak.")
    private @Nullable Double rate;

    @Option(
            names = "--loss",
            paramLabel = "PERCENT",
            description = "In survey: of all frames, on every link. Default: 0.")
    private @Nullable Integer lossPercent;

    @Option(names = "--one-way", description = "In repair: nothing is sent back.")
    private boolean oneWay;

    @Option(
            names = "--topology",
            paramLabel = "FILE",
            description = "In lossy: a NetJSON NetworkGraph to use instead of a generated mesh.")
    private @Nullable Path topology;

    @Option(
            names = "--routes",
            paramLabel = "N",
            description = "In routes and prefixes: how many. Default: 5000 and 50000.")
    private @Nullable Integer routes;

    @Option(names = "--mbit", paramLabel = "N", description = "In multipath: the faster path's rate. Default: 10.")
    private @Nullable Integer megabits;

    @Option(names = "--tcp", description = "In multipath: load the paths with TCP instead of UDP.")
    private boolean tcp;

    @Option(names = "--at-source", description = "In multipath: limit the source's interfaces instead of the relays'.")
    private boolean atSource;

    @Option(names = "--equal-bytes", description = "In multipath: both queues hold the same bytes, not the same time.")
    private boolean equalBytes;

    @Option(names = "--clocks-apart", description = "In multipath: set the daemons' clocks hours apart.")
    private boolean clocksApart;

    TwoPaths.Shape twoPaths() {
        return new TwoPaths.Shape(
                within("--nodes", nodes, TwoPaths.MIN_NODES, TwoPaths.MIN_NODES, 20),
                within("--mbit", megabits, 10, 1, 100),
                atSource,
                equalBytes);
    }

    boolean tcp() {
        return tcp;
    }

    boolean clocksApart() {
        return clocksApart;
    }

    int nodes(int byDefault, int min) {
        return within("--nodes", nodes, byDefault, min, MeshLayout.MAX_NODES);
    }

    int wifiNodes(int byDefault, int min) {
        return within("--nodes", nodes, byDefault, min, WifiMesh.MAX_NODES);
    }

    long seed() {
        return seed;
    }

    /** Each call starts the same sequence again, so that all daemons meet the same random choices. */
    Random random() {
        // Random's first numbers hardly differ between small seeds, so the seed is scrambled first.
        return new Random(new SplittableRandom(seed).nextLong());
    }

    int settleSeconds(int byDefault) {
        return within("--settle", settleSeconds, byDefault, 0, HOUR_SECONDS);
    }

    int seconds(int byDefault) {
        return within("--seconds", seconds, byDefault, 1, HOUR_SECONDS);
    }

    int longSeconds(int byDefault) {
        return within("--seconds", seconds, byDefault, 1, DAY_SECONDS);
    }

    int runs(int byDefault) {
        return within("--runs", runs, byDefault, 1, 100);
    }

    double rate(double byDefault) {
        double value = Objects.requireNonNullElse(rate, byDefault);
        if (!(value >= 0.1 && value <= 1000)) {
            throw new LabException("--rate must be from 0.1 to 1000, not " + value);
        }
        return value;
    }

    Loss loss() {
        return Loss.ofEveryFrame(within("--loss", lossPercent, 0, 0, 50) / 100.0);
    }

    boolean oneWay() {
        return oneWay;
    }

    MeshLayout lossyLayout(int defaultNodes) {
        if (topology == null) {
            return new RandomLayouts(nodes(defaultNodes, 2), random()).lossy();
        }
        if (nodes != null) {
            throw new LabException("--topology sets the number of nodes; leave out --nodes");
        }
        return SimulatorLayouts.readMap(topology);
    }

    int routes(int byDefault) {
        return within("--routes", routes, byDefault, 1, 100_000);
    }

    private static int within(String option, @Nullable Integer given, int byDefault, int min, int max) {
        int value = Objects.requireNonNullElse(given, byDefault);
        if (value < min || value > max) {
            throw new LabException(option + " must be from " + min + " to " + max + ", not " + value);
        }
        return value;
    }
}
