package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Counters;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.BulkTransfer;
import org.starmesh.sim.fixture.Cables;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.WifiField;

/** A busy link must not shed its traffic and take it back in turns. */
@Tag("slow")
@Tag("slow")
class SaturationTest {
    private static final long HALF_AN_HOUR = 1_800_000;

    /** One change a minute, over all twelve routes together. */
    private static final int MAX_CHANGES = 30;

    private static Cables square(long seed) {
        return new Cables(4, seed).join(0, 1, 1).join(0, 2, 1).join(1, 3, 1).join(2, 3, 1);
    }

    /** Sends large packets at this mean rate for ever, however many are lost. */
    private static void flood(TestNetwork network, int from, int to, double megabits) {
        long gapMicros = Math.round(12_000 / megabits);
        network.clock.atMicros(network.clock.micros() + network.splitRandom().nextLong(2 * gapMicros), () -> {
            network.send(network.node(from), network.node(to).address(), 1500, _hops -> {});
            flood(network, from, to, megabits);
        });
    }

    private static long routeChangesOver(TestNetwork network, long millis) {
        long before = Meshes.total(network, Counters::routeChanges);
        network.runFor(millis);
        return Meshes.total(network, Counters::routeChanges) - before;
    }

    @ParameterizedTest
    @CsvSource({"1.2, false", "2, false", "4, false", "2, true"})
    void aFloodLeavesTheCostsAndTheRoutesAlone(double offeredMegabits, boolean bothWays) {
        Cables cables = square(1);
        Meshes.settled(cables.network);
        int relay = Meshes.nextHop(cables.network, 0, 3);
        int idleCost = cables.cost(0, relay);

        flood(cables.network, 0, 3, offeredMegabits);
        if (bothWays) {
            flood(cables.network, 3, 0, offeredMegabits);
        }

        assertThat(routeChangesOver(cables.network, HALF_AN_HOUR)).isLessThan(MAX_CHANGES);
        assertThat(cables.cost(0, relay)).isLessThan(3 * idleCost / 2);
    }

    @Test
    void aTransferLeavesTheRoutesAlone() {
        TestNetwork network = Meshes.settled(square(2).network);

        new BulkTransfer(network, 0, 3);

        assertThat(routeChangesOver(network, HALF_AN_HOUR)).isLessThan(MAX_CHANGES);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTransferBetweenHiddenRadiosLeavesTheRoutesAlone(boolean macFeedback) {
        WifiField field = new WifiField(Mode.STAR, 4, 1);
        if (macFeedback) {
            field.network.giveMacFeedback();
        }
        field.put(List.of(
                new WifiField.Place(0, 0),
                new WifiField.Place(100, 50),
                new WifiField.Place(100, -50),
                new WifiField.Place(200, 0)));
        field.network.runFor(180_000);

        new BulkTransfer(field.network, 0, 3);

        assertThat(routeChangesOver(field.network, HALF_AN_HOUR))
                .as("of all twelve routes")
                .isLessThan(30);
    }

    @Test
    void lossOnALinkThatIsBusyButNotFullStillCounts() {
        Cables cables = square(3);
        TestNetwork network = Meshes.settled(cables.network);
        int relay = Meshes.nextHop(network, 0, 3);
        flood(cables.network, 0, 3, 0.3);
        network.runFor(30_000);

        cables.setChannel(0, relay, Channel.PERFECT.delivering(0.6, 0.6));

        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 3) == 3 - relay, 90_000))
                .isTrue();
    }

    @Test
    void aNewcomerOnALoadedRadioIsNotTakenForPerfect() {
        TestNetwork network = new TestNetwork(4, 1);
        network.link(0, 1);
        network.link(0, 2, Channel.radio(0.5));
        network.startAll();
        network.runFor(Meshes.SETTLE_MILLIS);
        flood(network, 0, 1, 0.3);
        network.runFor(10_000);

        network.link(0, 3, Channel.radio(0.5));
        network.runFor(300_000);

        assertThat(Meshes.link(network, 0, 3).deliveryIn()).isLessThan(0.8);
    }

    @Test
    void aFullLinkThatDiesIsSoonGivenUp() {
        for (int seed = 0; seed < 10; seed++) {
            Cables cables = square(seed);
            TestNetwork network = Meshes.settled(cables.network);
            int relay = Meshes.nextHop(network, 0, 3);
            new BulkTransfer(network, 0, 3);
            network.runFor(30_000 + 130L * seed);

            network.cut(0, relay);

            assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 3) == 3 - relay, 2500))
                    .as("seed " + seed)
                    .isTrue();
        }
    }
}
