package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.Keyring;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Scenarios;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.WifiField;
import org.starmesh.sim.scenario.RadioLink;

/** In every mode, the control traffic fits the channel, however crowded, slow or long it is. */
@Tag("slow")
@Tag("slow")
class SharedChannelTest {
    private static final int SEEDS = Integer.getInteger("starmesh.seeds", 3);

    @ParameterizedTest
    @EnumSource(Mode.class)
    void aCrowdThatStartsTogetherSoonDelivers(Mode mode) {
        for (int seed = 0; seed < SEEDS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            WifiField field = new WifiField(mode, random.nextInt(20, 50), seed);
            TestNetwork network = keyedIf(seed % 3 == 2, field.network);
            field.put(network.nodes().stream()
                    .map(_node -> new WifiField.Place(random.nextDouble(80), random.nextDouble(80)))
                    .toList());

            assertThat(Meshes.controlBytesOver(network, 20_000))
                    .as("B/s, seed %d", seed)
                    .isLessThan(seed % 3 == 2 ? 1200 : 500);
            assertThat(deliveredShare(network, random, 2, 0, 10_000))
                    .as("seed %d", seed)
                    .isGreaterThan(0.95);
        }
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void aSlowRadioDeliversAndFallsQuiet(Mode mode) {
        for (int seed = 0; seed < SEEDS; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            WifiField field = new WifiField(mode, random.nextInt(10, 21), seed);
            TestNetwork network = keyedIf(seed % 3 == 2, field.network);
            network.useRadios(Scenarios.radio(seed % 2 == 0 ? 0.0096 : 0.0192));
            List<WifiField.Place> places = field.scatter();
            for (int a = 0; a < places.size(); a++) {
                for (int b = 0; b < a; b++) {
                    if (places.get(a).distanceTo(places.get(b)) < 200) {
                        network.link(a, b);
                    }
                }
            }
            network.runFor(600_000);

            assertThat(Meshes.controlBytesOver(network, 120_000))
                    .as("B/s, seed %d", seed)
                    .isLessThan(15);
            assertThat(deliveredShare(network, random, 0.1, 120_000, 300_000))
                    .as("seed %d", seed)
                    .isGreaterThan(0.9);
        }
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void linksOfAnySpeedAndDelayNeedNoSettings(Mode mode) {
        for (double megabits : new double[] {0.0096, 1, 10_000}) {
            for (int delayMillis : new int[] {0, 100, 1000}) {
                TestNetwork network = Meshes.line(3, delayMillis).inMode(mode);
                network.useRadios(Scenarios.radio(megabits));
                network.setSpeedAndDelay(0, 1, new RadioLink.SpeedAndDelay(OptionalDouble.empty(), delayMillis));
                network.setSpeedAndDelay(1, 2, new RadioLink.SpeedAndDelay(OptionalDouble.empty(), delayMillis));
                network.startAll();
                network.runFor(60_000);
                new SteadyFlow(network, 0, 2, 1);
                network.runFor(30_000);
                SteadyFlow flow = new SteadyFlow(network, 0, 2, 1);
                network.runFor(120_000);
                flow.stop();
                network.runFor(5000);

                String link = megabits + " Mbit/s, " + delayMillis + " ms";
                assertThat(flow.deliveredShare()).as(link).isEqualTo(1);
                assertThat(Meshes.linkFailures(network)).as(link).isZero();
            }
        }
    }

    private static TestNetwork keyedIf(boolean hasKeys, TestNetwork network) {
        Keyring keyring = hasKeys ? new Keyring(List.of(Keys.key(1)), false) : Keyring.NONE;
        network.nodes().forEach(node -> node.configure(settings -> settings.withKeyring(keyring)));
        return network;
    }

    private static double deliveredShare(
            TestNetwork network, SplittableRandom random, double rate, long warmUpMillis, long millis) {
        int size = network.nodes().size();
        List<int[]> pairs = Stream.generate(() -> random.nextInt(size))
                .limit(2)
                .map(from -> new int[] {from, (from + random.nextInt(1, size)) % size})
                .toList();
        Supplier<List<SteadyFlow>> start = () -> pairs.stream()
                .map(pair -> new SteadyFlow(network, pair[0], pair[1], rate))
                .toList();
        List<SteadyFlow> first = start.get();
        network.runFor(warmUpMillis);
        first.forEach(SteadyFlow::stop);
        List<SteadyFlow> flows = start.get();
        network.runFor(millis);
        flows.forEach(SteadyFlow::stop);
        network.runFor(10_000);
        return flows.stream().mapToDouble(SteadyFlow::deliveredShare).average().orElseThrow();
    }
}
