package org.starmesh.sim.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.starmesh.core.Counters;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.BulkTransfer;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.WifiField;
import org.starmesh.sim.fixture.WifiField.Place;
import org.starmesh.sim.measure.Overhead;

/** The lab's radio benchmarks, in virtual time. */
public final class RadioTrial {
    public static final String BYTES = "control_bytes_per_node_s";
    public static final String DELIVERED = "delivered_percent";
    public static final String REACHABLE = "reachable_s";
    public static final String OF_ORACLE = "of_oracle_percent";

    /** After a trial's name, this gives the routers MAC feedback. */
    public static final String WITH_MAC = "+mac";

    private static final String RATE = "mbit_s";
    private static final int SECONDS = 120;

    private final WifiField field;
    private final TestNetwork network;
    private final Map<String, Double> figures = new TreeMap<>();
    private int sent;
    private int delivered;

    private RadioTrial(Mode mode, int size, long seed, boolean macFeedback) {
        field = new WifiField(mode, size, seed);
        network = field.network;
        if (macFeedback) {
            network.giveMacFeedback();
        }
    }

    /** Arguments: the trial, the mode, and how many seeds. Prints the mean, the least and the most of each figure. */
    public static void main(String[] arguments) {
        Mode mode = Mode.named(arguments[1]).orElseThrow();
        List<Map<String, Double>> runs = LongStream.rangeClosed(1, Long.parseLong(arguments[2]))
                .parallel()
                .mapToObj(seed -> run(arguments[0], mode, seed))
                .toList();
        for (String name : runs.get(0).keySet()) {
            var all = runs.stream().mapToDouble(run -> run.get(name)).summaryStatistics();
            System.out.printf(
                    Locale.ROOT, "%s %.2f (%.1f to %.1f)%n", name, all.getAverage(), all.getMin(), all.getMax());
        }
    }

    public static Map<String, Double> run(String trial, Mode mode, long seed) {
        IntFunction<RadioTrial> ofSize = size -> new RadioTrial(mode, size, seed, trial.endsWith(WITH_MAC));
        return switch (trial.replace(WITH_MAC, "")) {
            case "rest" -> ofSize.apply(16).rest();
            case "walk" -> ofSize.apply(20).walk();
            case "busy" -> ofSize.apply(16).busy();
            case "goodput" -> ofSize.apply(16).goodput(ofSize.apply(16));
            case "crowd" -> ofSize.apply(40).crowd();
            default ->
                throw new IllegalArgumentException("the trials are rest, walk, busy, goodput and crowd, not " + trial);
        };
    }

    private Map<String, Double> rest() {
        settle(300);
        measure(SECONDS);
        for (int packet = 0; packet < 100; packet++) {
            send(field.pairBeyond(0));
            network.runFor(50);
        }
        return withDelivery();
    }

    /** The nodes walk. A packet counts only if good links connected its ends when it was sent. */
    private Map<String, Double> walk() {
        settle(180);
        List<Place> start = field.places;
        List<Place> goals = field.scatter();
        for (int second = 1; second <= SECONDS; second++) {
            network.clock.after(1000L * second, () -> field.put(step(start, goals)));
        }
        sendSteadily(8, 0, 10);
        measure(SECONDS);
        return withDelivery();
    }

    private List<Place> step(List<Place> start, List<Place> goals) {
        List<Place> next = new ArrayList<>();
        for (int node = 0; node < start.size(); node++) {
            if (field.places.get(node).distanceTo(goals.get(node)) < 4) {
                Place near = start.get(field.random.nextInt(start.size()));
                goals.set(
                        node,
                        new Place(
                                near.x() + field.random.nextDouble(5, 40), near.y() + field.random.nextDouble(5, 40)));
            }
            next.add(field.places.get(node).towards(goals.get(node), 3));
        }
        return next;
    }

    private Map<String, Double> busy() {
        settle(180);
        List<BulkTransfer> transfers = Stream.generate(() -> field.pairBeyond(WifiField.GOOD_LINK_METRES))
                .limit(4)
                .map(pair -> new BulkTransfer(network, pair[0], pair[1]))
                .toList();
        sendSteadily(6, WifiField.GOOD_LINK_METRES, 5);
        measure(SECONDS);
        figures.put(RATE, transfers.stream().mapToLong(BulkTransfer::bits).sum() / 1e6 / SECONDS);
        return withDelivery();
    }

    /**
     * Runs eight transfers one after another, and then the same on an identical field that is routed by {@link
     * WifiOracle}.
     */
    private Map<String, Double> goodput(RadioTrial twin) {
        settle(180);
        transferInTurn();
        measure(SECONDS);
        twin.settle(10);
        WifiOracle.takeOver(twin.field);
        twin.transferInTurn();
        twin.network.runFor(1000L * SECONDS);
        figures.put(OF_ORACLE, 100 * figures.get(RATE) / twin.figures.get(RATE));
        return figures;
    }

    private void transferInTurn() {
        long millis = 1000L * SECONDS / 8;
        for (int turn = 0; turn < 8; turn++) {
            int[] pair = field.pairBeyond(WifiField.GOOD_LINK_METRES);
            network.clock.after(turn * millis, () -> {
                BulkTransfer transfer = new BulkTransfer(network, pair[0], pair[1]);
                network.clock.after(millis, () -> {
                    transfer.stop();
                    figures.merge(RATE, transfer.bits() / 1e6 / SECONDS, Double::sum);
                });
            });
        }
    }

    private Map<String, Double> crowd() {
        network.runFor(30_000);
        field.put(network.nodes().stream()
                .map(_node -> new Place(field.random.nextDouble(80), field.random.nextDouble(80)))
                .toList());
        figures.put(REACHABLE, Double.POSITIVE_INFINITY);
        callUntilAnswered(Stream.generate(() -> field.pairBeyond(0)).limit(40).toList(), network.now());
        measure(60);
        return figures;
    }

    private void callUntilAnswered(List<int[]> pairs, long since) {
        List<int[]> waiting = new ArrayList<>(pairs);
        for (int[] pair : pairs) {
            network.clock.after(
                    field.random.nextInt(300),
                    () -> network.send(
                            network.node(pair[0]), network.node(pair[1]).address(), _hops -> waiting.remove(pair)));
        }
        network.clock.after(600, () -> {
            if (waiting.isEmpty()) {
                figures.put(REACHABLE, (network.now() - since) / 1000.0);
            } else {
                callUntilAnswered(waiting, since);
            }
        });
    }

    private void settle(int seconds) {
        field.put(field.scatter());
        network.runFor(1000L * seconds);
    }

    private void sendSteadily(int flows, double beyondMetres, int rate) {
        for (int flow = 0; flow < flows; flow++) {
            int[] pair = field.pairBeyond(beyondMetres);
            long phase = 1000L * flow / flows / rate;
            IntStream.range(0, SECONDS * rate)
                    .forEach(packet -> network.clock.after(phase + 1000L * packet / rate, () -> send(pair)));
        }
    }

    private void send(int[] pair) {
        int counts = WifiField.connectedByGoodLinks(pair[0], field.places).get(pair[1]) ? 1 : 0;
        sent += counts;
        network.send(network.node(pair[0]), network.node(pair[1]).address(), _hops -> delivered += counts);
    }

    private void measure(int seconds) {
        Overhead before = network.overhead();
        long failures = Meshes.linkFailures(network);
        long routeChanges = Meshes.total(network, Counters::routeChanges);
        figures.put(BYTES, Meshes.controlBytesOver(network, 1000L * seconds));
        Overhead spent = network.overhead().minus(before);
        double nodeMinutes = network.nodes().size() * seconds / 60.0;
        figures.put("hellos_per_node_min", spent.hellos() / nodeMinutes);
        figures.put("greetings_per_node_min", spent.greetings() / nodeMinutes);
        figures.put("updates_per_node_min", spent.updates() / nodeMinutes);
        figures.put("probes_per_node_min", spent.probes() / nodeMinutes);
        figures.put("link_failures_per_node_min", (Meshes.linkFailures(network) - failures) / nodeMinutes);
        figures.put(
                "route_changes_per_node_min",
                (Meshes.total(network, Counters::routeChanges) - routeChanges) / nodeMinutes);
        figures.put("looped_packets", (double) network.loopedPackets());
    }

    private Map<String, Double> withDelivery() {
        network.runFor(3000);
        figures.put(DELIVERED, 100.0 * delivered / sent);
        return figures;
    }
}
