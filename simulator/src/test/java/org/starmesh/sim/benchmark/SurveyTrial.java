package org.starmesh.sim.benchmark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.starmesh.core.Survey;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.WifiField;
import org.starmesh.sim.scenario.RadioSettings;

/** Measures one survey of 300 named nodes, from a node at the edge and from a random one. See bin/measure. */
public final class SurveyTrial {
    public static final int NODES = 300;

    private static final long SETTLE_MILLIS = 180_000;

    /** Acknowledgments and repeats may follow the result, so the bytes are counted for this long in all. */
    private static final long COUNTED_MILLIS = 20_000;

    /** The layouts, each with its medium. */
    public enum Layout {
        /** 20 by 15, on the simulator's default radios. */
        GRID,
        /** Scattered at random, with links up to 150 m, on the default radios. */
        FIELD,
        /** The same with twice as many neighbors. */
        DENSE_FIELD,
        /** The first field with a key, and 30% of all frames lost with no retries. */
        LOSSY_SIGNED_FIELD,
        /** Scattered at random, on the Wi-Fi model with its fading and collisions. */
        WIFI_FIELD,
        /** The same with drivers that tell each link's speed. */
        WIFI_FIELD_WITH_MAC_FEEDBACK;

        boolean isWifi() {
            return this == WIFI_FIELD || this == WIFI_FIELD_WITH_MAC_FEEDBACK;
        }
    }

    /**
     * One survey, and its cost.
     *
     * @param bytesPerNode whole Ethernet frames, less what the mesh sends in as long a time when it is not asked */
    public record Result(Survey survey, double bytesPerNode) {}

    private SurveyTrial() {}

    public static void main(String[] arguments) {
        Mode mode = Arrays.stream(Mode.values())
                .filter(each -> each.label().equals(arguments[0]))
                .findFirst()
                .orElseThrow();
        for (Layout layout : Layout.values()) {
            for (int seed = 1; seed <= Integer.parseInt(arguments[1]); seed++) {
                TestNetwork network = settled(layout, mode, seed);
                for (int asker : new int[] {0, 1 + network.splitRandom().nextInt(NODES - 1)}) {
                    Result result = measure(network, asker);
                    System.out.printf(
                            Locale.ROOT,
                            "%-18s seed %d, %-6s: %3d answers, %4d links, %4.1f s, %4.0f bytes for each node%n",
                            layout,
                            seed,
                            asker == 0 ? "edge" : "random",
                            result.survey().answers().size(),
                            result.survey().liveLinks().size() / 2,
                            result.survey().durationMillis() / 1000.0,
                            result.bytesPerNode());
                }
            }
        }
    }

    /** Node 0 is at the edge. */
    public static TestNetwork settled(Layout layout, Mode mode, long seed) {
        TestNetwork network = Questions.named(build(layout, mode, seed));
        if (!layout.isWifi()) {
            network.startAll();
        }
        network.runFor(SETTLE_MILLIS);
        return network;
    }

    private static TestNetwork build(Layout layout, Mode mode, long seed) {
        WifiField field = new WifiField(mode, NODES, seed);
        List<WifiField.Place> places = new ArrayList<>();
        if (layout == Layout.GRID) {
            IntStream.range(0, NODES).forEach(i -> places.add(new WifiField.Place(140 * (i % 20), 140 * (i / 20))));
        } else {
            scatter(places, layout == Layout.DENSE_FIELD ? 65 : 95, field.random);
        }
        if (layout.isWifi()) {
            if (layout == Layout.WIFI_FIELD_WITH_MAC_FEEDBACK) {
                field.network.giveMacFeedback();
            }
            field.put(places);
            return field.network;
        }
        TestNetwork network = new TestNetwork(NODES, seed).inMode(mode);
        boolean isLossy = layout == Layout.LOSSY_SIGNED_FIELD;
        if (isLossy) {
            Keys.keyed(network, Keys.key(1));
        } else {
            network.useRadios(RadioSettings.DEFAULT);
        }
        for (int a = 0; a < NODES; a++) {
            for (int b = 0; b < a; b++) {
                if (places.get(a).distanceTo(places.get(b)) <= 150) {
                    network.link(a, b, isLossy ? Channel.PERFECT.delivering(0.7, 0.7) : Channel.PERFECT);
                }
            }
        }
        return network;
    }

    /** Places that no good link joins to the first are drawn again. */
    private static void scatter(List<WifiField.Place> places, double spacing, RandomGenerator random) {
        double side = spacing * Math.sqrt(NODES);
        Supplier<WifiField.Place> draw = () -> new WifiField.Place(random.nextDouble(side), random.nextDouble(side));
        places.add(new WifiField.Place(side / 2, side / 2));
        Stream.generate(draw).limit(NODES - 1).forEach(places::add);
        for (int stray; (stray = WifiField.connectedByGoodLinks(0, places).nextClearBit(0)) < NODES; ) {
            places.set(stray, draw.get());
        }
        Collections.swap(places, 0, places.indexOf(Collections.min(places, Comparator.comparing(WifiField.Place::x))));
    }

    public static Result measure(TestNetwork network, int asker) {
        double idle = Meshes.controlBytesOver(network, 3 * COUNTED_MILLIS) * COUNTED_MILLIS / 1000;
        long before = network.controlBytes();
        long start = network.now();
        Survey survey = Questions.survey(network, asker);
        network.runFor(Math.max(0, start + COUNTED_MILLIS - network.now()));
        return new Result(survey, (double) (network.controlBytes() - before) / NODES - idle);
    }
}
