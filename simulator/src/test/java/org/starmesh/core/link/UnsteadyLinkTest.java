package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Mismatch;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.Audit;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

/** Links that flap, fade, fail together, or fail in part. */
class UnsteadyLinkTest {
    @ParameterizedTest
    @ValueSource(ints = {5, 8, 20})
    void theOneLinkThatIsLeftOfManyIsFoundAtOnce(int size) {
        for (boolean twoWay : new boolean[] {false, true}) {
            TestNetwork network = new TestNetwork(size, size);
            int mover = size - 1;
            IntStream.range(0, size).forEach(a -> IntStream.range(0, a).forEach(b -> network.link(a, b)));
            Meshes.settled(network);
            SteadyFlow there = new SteadyFlow(network, 0, mover, 50);
            SteadyFlow back = twoWay ? new SteadyFlow(network, mover, 0, 50) : there;
            network.runFor(3000);
            IntStream.range(0, mover - 1).forEach(other -> network.cut(other, mover));
            network.runFor(30_000);

            assertThat(Math.max(there.longestGapMillis(), back.longestGapMillis()))
                    .isLessThan(1500);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aFlappingLinkIsSoonAvoided(int seed) {
        TestNetwork network = Meshes.settled(Meshes.ring(3, seed));
        new SteadyFlow(network, 0, 1, 25);
        new SteadyFlow(network, 1, 0, 25);
        flap(network, seed, 120_000);
        SteadyFlow later = new SteadyFlow(network, 0, 1, 25);
        flap(network, seed, 480_000);

        assertThat(later.deliveredShare()).isGreaterThan(0.995);
    }

    @Test
    void aFlappingLinkThatIsTheOnlyOneIsStillUsed() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 4));
        new SteadyFlow(network, 0, 1, 25);
        flap(network, 4, 120_000);
        Meshes.awaitCorrectRoutes(network, 5000);

        assertThat(Meshes.link(network, 0, 1).cost().orElseThrow().value()).isGreaterThan(100);
    }

    @Test
    void aRelayThatKeepsCrashingIsAvoided() {
        TestNetwork network = Meshes.settled(Meshes.ring(5, 5));
        new SteadyFlow(network, 0, 2, 25);
        for (int crash = 0; crash < 3; crash++) {
            network.node(1).powerOff();
            network.runFor(25_000);
            network.node(1).start();
            network.runFor(10_000);
        }

        assertThat(Meshes.link(network, 0, 1).state()).isEqualTo(NeighborStatus.State.UP);
        assertThat(Meshes.nextHop(network, 0, 2)).isEqualTo(4);
    }

    @Test
    void trafficSoonLeavesALinkThatTurnsLossy() {
        for (int seed = 0; seed < 20; seed++) {
            TestNetwork network = Meshes.settled(Meshes.ring(3, seed));
            new SteadyFlow(network, 0, 1, 10);
            new SteadyFlow(network, 1, 0, 10);
            network.runFor(10_000);
            network.link(0, 1, Channel.radio(0.6));
            network.runFor(20_000);

            assertThat(network.runUntil(
                            () -> Meshes.nextHop(network, 0, 1) == 1 || Meshes.nextHop(network, 1, 0) == 0, 40_000))
                    .as("the lossy link is in use, seed %d", seed)
                    .isFalse();
        }
    }

    @Test
    void theFailureOfOneLinkLeavesAnotherToTheSameNeighborUp() {
        for (int seed = 0; seed < 20; seed++) {
            TestNetwork network = Meshes.line(2, seed);
            network.wire(0, 1, 200, 200, Channel.PERFECT.disordered(20, 0));
            Meshes.settled(network);
            SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);
            new SteadyFlow(network, 1, 0, 50);
            network.runFor(2000);
            network.link(0, 1, null);
            network.runFor(10_000);

            assertThat(Meshes.linkFailures(network)).isEqualTo(2);
            assertThat(flow.longestGapMillis()).isLessThan(1000);
        }
    }

    @Test
    void aNeighborThatGetsNoBroadcastsIsKeptCurrentAndNamed() {
        TestNetwork network = Meshes.settled(Meshes.line(3, 7));
        network.oneWay(1, 0, Channel.PERFECT.delivering(0, 1));
        network.node(2).stop();
        Meshes.awaitCorrectRoutes(network, 30_000);
        network.runFor(180_000);

        assertThat(network.node(0).status().mismatches())
                .extracting(Mismatch::kind)
                .containsExactly(Mismatch.Kind.NO_BROADCASTS);
        network.node(2).start();
        Meshes.awaitCorrectRoutes(network, 1000);
        network.link(1, 0);
        network.runFor(300_000);
        assertThat(network.node(0).status().mismatches()).isEmpty();
    }

    @Test
    void aLongReportOnAFastLinkDoesNotDelayTheNextRepair() {
        TestNetwork network = Meshes.settled(Meshes.ring(5, 1));
        SteadyFlow flow = new SteadyFlow(network, 0, 2, 50);
        network.node(4).announce(Meshes.manyPrefixes(600));
        network.runFor(60_000);
        network.node(4).announce();
        network.runFor(1000);

        network.cut(0, 1);
        network.runFor(20_000);

        assertThat(flow.longestGapMillis()).isLessThan(1000);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST"})
    void aPoorLinkCostsNothingUntilItIsTheOnlyWay(Mode mode) {
        for (int seed = 0; seed < 5; seed++) {
            TestNetwork network = Meshes.line(3, seed).inMode(mode);
            network.link(0, 2, Channel.radio(0.25));
            Meshes.settled(network).runFor(180_000);

            assertThat(Meshes.link(network, 0, 2).state())
                    .isIn(NeighborStatus.State.STANDBY, NeighborStatus.State.DOWN);
            assertThat(Meshes.controlBytesOver(network, 1_800_000)).isLessThan(4);
            network.node(1).stop();
            Meshes.awaitCorrectRoutes(network, 60_000);
            assertThat(Meshes.nextHop(network, 0, 2)).isEqualTo(2);
            // BEST does not report a distance that has fallen, so it may never learn of the better way.
            if (mode != Mode.BEST) {
                network.node(1).start();
                assertThat(network.runUntil(
                                () -> Meshes.link(network, 0, 2).cost().isEmpty(), 600_000))
                        .isTrue();
            }
        }
    }

    /**
     * The link's cost is capped at the limit, which must not make the route over it look like a cheaper alternative to
     * the link itself.
     */
    @Test
    void aSoleLinkThatCarriesNoBroadcastsIsKept() {
        TestNetwork network = Meshes.settled(Meshes.line(2, 8));
        network.link(0, 1, Channel.PERFECT.delivering(0, 1));
        network.runFor(7_200_000);

        assertThat(Meshes.linkFailures(network)).isZero();
        assertThat(Audit.fault(network)).isEmpty();
    }

    @Test
    void repairIsFastAgainSoonAfterALongReport() {
        TestNetwork network = Meshes.ring(5, 9);
        TestNode talker = network.addNode();
        network.link(0, 5);
        Meshes.settled(network);
        SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);
        new SteadyFlow(network, 1, 0, 50);
        talker.announce(Meshes.manyPrefixes(5000));
        network.runFor(6000);
        network.cut(0, 1);
        network.runFor(10_000);

        assertThat(flow.longestGapMillis()).isLessThan(1000);
    }

    private static void flap(TestNetwork network, int seed, long millis) {
        SplittableRandom random = new SplittableRandom(seed);
        for (long end = network.now() + millis; network.now() < end; ) {
            network.runFor(random.nextInt(1000, 5000));
            network.cut(0, 1);
            network.runFor(random.nextInt(1000, 5000));
            network.link(0, 1);
        }
    }
}
