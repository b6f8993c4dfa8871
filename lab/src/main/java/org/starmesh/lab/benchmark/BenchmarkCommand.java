package org.starmesh.lab.benchmark;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.starmesh.core.modes.Mode;
import org.starmesh.lab.machine.LabException;
import org.starmesh.lab.machine.Prerequisites;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.node.DaemonKind;
import org.starmesh.lab.node.DaemonSetup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "benchmark",
        sortOptions = false,
        description = "Measure routing daemons side by side, from outside, in network namespaces. Needs root.")
@SuppressWarnings("NullAway.Init")
public // picocli fills the fields
final class BenchmarkCommand implements Callable<Integer> {
    private static final int JSON_VERSION = 1;
    private static final String WIFI_OPTIONS = "--nodes --seed --settle --seconds --keys --mac-feedback";

    /** The scenarios, each with the options that it takes. */
    enum Kind {
        IDLE("--nodes --seed --settle --seconds --keys"),
        REPAIR("--nodes --seed --settle --seconds --runs --rate --one-way --keys"),
        MOBILE("--nodes --seed --settle --seconds --rate --keys --simulate"),
        LOSSY("--nodes --seed --settle --seconds --rate --topology --keys --simulate"),
        THROUGHPUT("--nodes --settle --seconds --runs --keys"),
        MULTIPATH("--nodes --settle --seconds --mbit --tcp --at-source --equal-bytes --clocks-apart --keys"),
        SURVEY("--nodes --seed --settle --runs --loss --keys"),
        ROUTES("--routes --runs"),
        SOAK("--nodes --seed --seconds --rate --keys"),
        REST(WIFI_OPTIONS),
        WALK(WIFI_OPTIONS),
        BUSY(WIFI_OPTIONS),
        GOODPUT(WIFI_OPTIONS),
        SATURATE("--seed --settle --seconds --keys --mac-feedback"),
        CROWD(WIFI_OPTIONS),
        PREFIXES("--routes --runs --settle");

        private final String options;

        Kind(String options) {
            this.options = options + " --json";
        }

        boolean isOnWifi() {
            return takes("--mac-feedback");
        }

        boolean takes(String option) {
            return Set.of(options.split(" ", -1)).contains(option);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    @Spec
    private CommandSpec spec;

    @Parameters(
            index = "0",
            paramLabel = "SCENARIO",
            description =
                    "One of idle, repair, mobile, lossy, throughput, multipath, survey, routes, prefixes, soak; or, on ns-3's 802.11g, rest, walk, busy, goodput, saturate, crowd.")
    private String scenarioName;

    @Parameters(
            index = "1..*",
            paramLabel = "DAEMON",
            description =
                    "A mode of starmesh, babeld, babeld-fast or, on 802.11g, oracle. Default: star and babeld, with oracle on 802.11g; star alone in throughput and soak; stara in multipath.")
    private List<String> named = new ArrayList<>();

    @Mixin
    private BenchmarkOptions options;

    @Option(names = "--keys", description = "Give the daemons a shared key, so that they sign every control packet.")
    private boolean keys;

    @Option(names = "--mac-feedback", description = "On 802.11g: the radios report their stations to starmesh.")
    private boolean macFeedback;

    @Option(names = "--simulate", description = "In mobile and lossy: also simulate the same run, to compare.")
    private boolean simulate;

    @Option(names = "--json", description = "Print a line of JSON for each daemon instead of a table.")
    private boolean json;

    private Kind scenario;

    @Override
    public Integer call() {
        scenario = oneOf(Kind.values(), scenarioName);
        refuseWhatWouldBeIgnored();
        Benchmark benchmark = prepare();
        List<DaemonKind> daemons = daemons();
        List<Tool> tools = new ArrayList<>();
        if (daemons.stream().anyMatch(DaemonKind::isBabeld)) {
            tools.add(Tool.BABELD);
        }
        if (EnumSet.of(Kind.THROUGHPUT, Kind.BUSY, Kind.GOODPUT, Kind.SATURATE).contains(scenario) || options.tcp()) {
            tools.add(Tool.IPERF3);
        }
        if (scenario == Kind.MULTIPATH) {
            tools.add(Tool.TC);
        }
        if (scenario.isOnWifi()) {
            tools.addAll(List.of(Tool.GXX, Tool.NS3));
        }
        if (options.clocksApart()) {
            tools.add(Tool.FAKETIME);
        }
        Prerequisites.require(tools.toArray(Tool[]::new));

        PrintWriter out = spec.commandLine().getOut();
        List<Figures> columns = new ArrayList<>();
        try {
            for (DaemonKind daemon : daemons) {
                spec.commandLine().getErr().println("Measuring " + daemon + " in " + scenario + "...");
                Figures figures = new Figures()
                        .add("daemon", daemon.toString())
                        .addAll(benchmark.measure(new DaemonSetup(daemon, keys, macFeedback)));
                if (simulate) {
                    Mode.named(daemon.toString()).map(benchmark::simulate).ifPresent(figures::addAll);
                }
                for (String warning : figures.warnings()) {
                    spec.commandLine().getErr().println("warning: " + daemon + " in " + scenario + ": " + warning);
                }
                if (json) {
                    out.println(heading().addAll(figures).json());
                } else {
                    columns.add(figures);
                }
                if (!figures.unmet().isEmpty()) {
                    throw new LabException(
                            daemon + " failed " + scenario + ": " + String.join(", ", figures.unmet()) + " is false");
                }
            }
        } finally {
            // What took minutes to measure is printed even if a later daemon fails.
            out.print(Figures.table(columns));
            out.flush();
        }
        return 0;
    }

    private Figures heading() {
        Figures heading = new Figures()
                .add("version", JSON_VERSION)
                .add("scenario", scenario.toString())
                .add("keys", keys);
        return scenario.takes("--seed") ? heading.add("seed", options.seed()) : heading;
    }

    private void refuseWhatWouldBeIgnored() {
        for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
            if (!scenario.takes(option.longestName())) {
                throw new LabException(
                        scenario + " has no use for " + option.longestName() + "; it takes " + scenario.options);
            }
        }
        if (simulate && keys) {
            throw new LabException("the simulator signs nothing; leave out --keys or --simulate");
        }
        if (scenario == Kind.ROUTES && !named.isEmpty()) {
            throw new LabException("routes measures starmesh's own netlink code; name no daemon");
        }
        if (!scenario.isOnWifi() && daemons().contains(DaemonKind.ORACLE)) {
            throw new LabException(
                    "the oracle routes by the places of radios; use it in a scenario on 802.11g, such as rest");
        }
        if (scenario == Kind.PREFIXES
                && !daemons().stream()
                        .allMatch(daemon -> Mode.named(daemon.label())
                                .filter(mode -> !mode.isOnDemand())
                                .isPresent())) {
            throw new LabException("prefixes times a change in a full table; name a proactive mode of starmesh");
        }
        if (scenario == Kind.SOAK && daemons().stream().anyMatch(DaemonKind::isBabeld)) {
            throw new LabException("soak reloads and restarts starmesh; name one of its modes");
        }
        if (scenario == Kind.SURVEY && daemons().stream().anyMatch(DaemonKind::isBabeld)) {
            throw new LabException("survey asks starmesh for the whole topology; name one of its modes");
        }
        if (scenario == Kind.MULTIPATH && daemons().stream().anyMatch(DaemonKind::isBabeld)) {
            throw new LabException("multipath asks starmesh when it is ready; name one of its modes");
        }
    }

    private Benchmark prepare() {
        return switch (scenario) {
            case IDLE -> IdleBenchmark.of(options);
            case REPAIR -> RepairBenchmark.of(options);
            case MOBILE -> MobileBenchmark.of(options);
            case LOSSY -> LossyBenchmark.of(options);
            case THROUGHPUT -> ThroughputBenchmark.of(options);
            case MULTIPATH -> MultipathBenchmark.of(options);
            case SURVEY -> SurveyBenchmark.of(options);
            case ROUTES -> RoutesBenchmark.of(options);
            case PREFIXES -> PrefixesBenchmark.of(options);
            case SOAK -> SoakBenchmark.of(options, spec.commandLine().getErr()::println);
            case REST -> RestBenchmark.of(options);
            case WALK -> WalkBenchmark.of(options);
            case BUSY -> BusyBenchmark.of(options);
            case GOODPUT -> GoodputBenchmark.of(options);
            case SATURATE -> SaturateBenchmark.of(options);
            case CROWD -> CrowdBenchmark.of(options);
        };
    }

    private List<DaemonKind> daemons() {
        if (!named.isEmpty()) {
            return named.stream().map(name -> oneOf(DaemonKind.values(), name)).toList();
        }
        return switch (scenario) {
            case THROUGHPUT, SURVEY, ROUTES, PREFIXES, SOAK -> List.of(DaemonKind.STAR);
            case MULTIPATH ->
                Stream.of(Mode.values())
                        .filter(Mode::isMultipath)
                        .map(DaemonKind::of)
                        .toList();
            case REST, WALK, BUSY, GOODPUT, SATURATE, CROWD ->
                List.of(DaemonKind.STAR, DaemonKind.BABELD, DaemonKind.ORACLE);
            default -> List.of(DaemonKind.STAR, DaemonKind.BABELD);
        };
    }

    private <T> T oneOf(T[] choices, String name) {
        return Arrays.stream(choices)
                .filter(choice -> String.valueOf(choice).equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new ParameterException(
                        spec.commandLine(), "'" + name + "' is not one of " + Arrays.toString(choices)));
    }
}
