package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalDouble;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.sim.fixture.BulkTransfer;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.scenario.RadioLink;
import org.starmesh.sim.scenario.RadioSettings;

/**
 * Link sensing copes with the counters of each driver. The mesh is a ring of 54 Mbit/s radios, on which a unicast try
 * fails as often as a broadcast does.
 */
@Tag("slow")
class WifiDriverTest {
    private static final int SEEDS = 10;
    private static final RadioSettings RADIO =
            new RadioSettings(RadioSettings.Model.SIMPLE, 250, 0, 0, 54, 100, 6, true, true);

    private static TestNetwork ring(int size, long seed, WifiDriver driver) {
        TestNetwork network = Meshes.ring(size, seed);
        network.useRadios(RADIO);
        driver.install(network);
        return network;
    }

    @ParameterizedTest
    @EnumSource
    void aGoodLinkCostsAboutWhatItDoesWithHonestCounters(WifiDriver driver) {
        for (int seed = 0; seed < SEEDS; seed++) {
            assertThat(costOfGoodLink(driver, seed) / costOfGoodLink(WifiDriver.HONEST, seed))
                    .as("seed " + seed)
                    .isBetween(0.7, 1.3);
        }
    }

    /** The cost of a link on which one try in ten loses the frame or its acknowledgement. */
    private static double costOfGoodLink(WifiDriver driver, long seed) {
        TestNetwork network = ring(8, seed, driver);
        network.link(0, 1, Channel.radio(0.95));
        Meshes.settled(network);
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(60_000);
        return Meshes.link(network, 0, 1).cost().orElseThrow().value();
    }

    @ParameterizedTest
    @EnumSource
    @Tag("slow")
    void aLinkThatLosesHalfIsAvoided(WifiDriver driver) {
        for (int seed = 0; seed < SEEDS; seed++) {
            TestNetwork network = ring(3, seed, driver);
            network.link(0, 1, Channel.radio(0.5));
            Meshes.settled(network);
            new SteadyFlow(network, 0, 1, 50);
            network.runFor(60_000);

            assertThat(Meshes.nextHop(network, 0, 1)).as("seed " + seed).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLinkInUseThatTurnsBadIsLeft(WifiDriver driver) {
        for (int seed = 0; seed < SEEDS; seed++) {
            TestNetwork network = Meshes.settled(ring(3, seed, driver));
            new SteadyFlow(network, 0, 1, 50);
            network.runFor(10_000);

            network.link(0, 1, Channel.radio(0.5));
            network.runFor(40_000);

            assertThat(Meshes.nextHop(network, 0, 1)).as("seed " + seed).isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDeadLinkInUseIsNoticedWithinASecond(WifiDriver driver) {
        for (int seed = 0; seed < SEEDS; seed++) {
            TestNetwork network = ring(6, seed, driver);
            Meshes.settled(network);
            new SteadyFlow(network, 0, 1, 50);
            network.runFor(5000);
            // One retry lets a driver show that it counts them, after which it is relied on.
            network.radioLink(0, 1).countFrame(1, true, network.now());
            network.runFor(30_000 + 37L * seed);

            network.cut(0, 1);
            network.runFor(1000);

            assertThat(Meshes.nextHop(network, 0, 1)).as("seed " + seed).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aDeadLinkWhoseTransferStallsAtOnceIsNoticedWithinASecond(WifiDriver driver) {
        for (int seed = 0; seed < 3; seed++) {
            TestNetwork network = Meshes.settled(ring(6, seed, driver));
            network.radioLink(0, 1).countFrame(1, true, network.now());
            new BulkTransfer(network, 0, 1);
            network.runFor(5000 + 37L * seed);

            network.cut(0, 1);
            network.runFor(1000);

            assertThat(Meshes.nextHop(network, 0, 1)).as("seed " + seed).isEqualTo(5);
        }
    }

    @Test
    void oneLinksFiguresAreNotTakenForAnothers() {
        TestNetwork network = ring(3, 1, WifiDriver.BRCMFMAC);
        network.setSpeedAndDelay(0, 1, new RadioLink.SpeedAndDelay(OptionalDouble.of(12), 0));
        Meshes.settled(network);
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(60_000);

        assertThat(Meshes.link(network, 0, 2).speed()).isEmpty();
    }
}
