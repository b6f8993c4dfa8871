package org.starmesh.core.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.Nameplate;
import org.starmesh.core.Survey;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.modes.Mode;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.core.wire.Header;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;

/** Damages real datagrams on their way, since random bytes would hardly ever hit the number of a live wave. */
class DamagedWavesTest {
    private static final int SEEDS = Integer.getInteger("damagedWaves.seeds", 8);

    private static ByteBuffer damaged(ByteBuffer genuine, Random random) {
        byte[] bytes = ByteReader.copyOf(genuine);
        if (random.nextInt(3) == 0) {
            random.ints(1 + random.nextInt(2), Header.BYTES, bytes.length)
                    .forEach(at -> bytes[at] = (byte) (random.nextBoolean() ? random.nextInt() : bytes[at] + 1));
        }
        return ByteBuffer.wrap(bytes);
    }

    private static boolean isOfInquiry(ByteBuffer payload) {
        List<String> lines = DatagramText.describe(payload);
        return lines.stream().anyMatch(line -> line.startsWith("wave ") || line.startsWith("names"))
                && lines.stream().noneMatch(line -> line.startsWith("update"));
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "NSR"})
    void theMeshFallsQuietAgainAndStillAnswers(Mode mode) {
        long malformed = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            TestNetwork network = Questions.named(Meshes.grid(3, seed).inMode(mode));
            Questions.actAsReleased(network.node(1));
            Questions.actAsReleased(network.node(4));
            network.startAll();
            network.runFor(30_000);
            Random random = new Random(seed);
            long end = network.now() + 100_000;
            IntStream.of(0, 2, 3, 5, 6, 7, 8)
                    .forEach(node -> network.node(node).filterEvents(event -> {
                        if (network.now() < end
                                && event instanceof Event.Datagram datagram
                                && isOfInquiry(datagram.payload())) {
                            return new Event.Datagram(datagram.from(), damaged(datagram.payload(), random));
                        }
                        return network.now() < end && event instanceof Event.Routed routed
                                ? new Event.Routed(damaged(routed.payload(), random))
                                : event;
                    }));

            while (network.now() < end) {
                network.node(8).configure(settings -> settings.withNameplate(Nameplate.named("n" + random.nextInt())));
                network.node(0).handle(new Event.StartSurvey(Survey.Scope.PROBLEMS));
                network.node(0).handle(new Event.StartTrace(network.node(2).address()));
                network.runFor(5000);
            }
            network.runFor(300_000);

            assertThat(Meshes.controlBytesOver(network, 300_000))
                    .as("seed %d", seed)
                    .isLessThan(10);
            assertThat(Questions.survey(network, 0).answers())
                    .as("seed %d", seed)
                    .hasSize(7);
            malformed += Meshes.total(network, counters -> counters.dropped().get(DropReason.MALFORMED));
        }
        assertThat(malformed).isPositive();
    }
}
