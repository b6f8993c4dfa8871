package org.starmesh.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Cost;
import org.starmesh.core.Counters;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.NeighborStatus;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;

@Tag("slow")
class LinkCostTest {
    @Test
    void deliveryIsMeasuredInEachDirection() {
        TestNetwork network = Meshes.line(2, 1);
        network.oneWay(0, 1, Channel.radio(0.5));
        Meshes.settled(network);

        NeighborStatus lossy = Meshes.link(network, 0, 1);
        assertThat(lossy.deliveryOut().orElseThrow()).isBetween(0.35, 0.65);
        assertThat(lossy.deliveryIn()).isEqualTo(1);
        assertThat(lossy.cost().orElseThrow().value())
                .isGreaterThan(Meshes.link(network, 1, 0).cost().orElseThrow().value() + 3 * Cost.RADIO_HOP.value());
    }

    @Test
    void aWireIsCheaperThanARadio() {
        TestNetwork network = Meshes.line(2, 2);
        network.node(0).addInterface(TestNode.RADIO, LinkType.WIRED, 1500, true, LinkTuning.DEFAULT);
        Meshes.settled(network);

        assertThat(Meshes.link(network, 0, 1).cost()).contains(new Cost(1));
        assertThat(Meshes.link(network, 1, 0).cost()).contains(Cost.RADIO_HOP);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.95, 0.8, 0.7})
    @Tag("slow")
    void noiseCausesHardlyAnyUpdateOrRouteChange(double delivery) {
        long updates = 0;
        long routeChanges = 0;
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = new TestNetwork(4, seed);
            IntStream.range(0, 4).forEach(i -> network.link(i, (i + 1) % 4, Channel.radio(delivery)));
            Meshes.settled(network);
            new SteadyFlow(network, 0, 2, 20);
            network.runFor(600_000);
            updates -= reports(network);
            routeChanges -= Meshes.total(network, Counters::routeChanges);
            network.runFor(600_000);
            updates += reports(network);
            routeChanges += Meshes.total(network, Counters::routeChanges);
            assertThat(Meshes.linkFailures(network)).isZero();
        }

        assertThat(updates)
                .as("updates in 400 router-minutes, under one an hour")
                .isLessThan(7);
        assertThat(routeChanges).as("route changes in 400 router-minutes").isLessThan(8);
    }

    /**
     * Counts the updates that routers decided on. A count of packets would be three times too high, because on a lossy
     * link each update is repeated in the next hellos.
     */
    private static long reports(TestNetwork network) {
        return Meshes.total(
                network,
                counters -> counters.updates().values().stream()
                        .mapToLong(count -> count)
                        .sum());
    }

    @Test
    void aLinkThatWorsensIsLeftAndOneThatMendsIsTakenBack() {
        TestNetwork network = Meshes.settled(Meshes.withDrift(Meshes.ring(5, 3), 1.3));
        new SteadyFlow(network, 0, 2, 50);
        network.runFor(10_000);
        network.link(1, 2, Channel.radio(0.4));
        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 4, 30_000))
                .isTrue();
        network.runFor(60_000);
        assertThat(Meshes.nextHop(network, 0, 2)).isEqualTo(4);

        network.link(1, 2);
        assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 1, 900_000))
                .isTrue();
    }

    @Test
    void aMendedLinkCostsOneHopAgain() {
        for (int seed = 0; seed < 6; seed++) {
            TestNetwork network = Meshes.line(2, seed);
            network.link(0, 1, Channel.radio(0.7));
            Meshes.settled(network).runFor(480_000);
            network.link(0, 1);
            network.runFor(86_400_000);

            assertThat(Meshes.link(network, 0, 1).cost()).contains(Cost.RADIO_HOP);
        }
    }

    @Test
    void aNewPerfectLinkIsSoonUsedThoughAnotherIsLossy() {
        for (int seed = 0; seed < 20; seed++) {
            TestNetwork network = new TestNetwork(4, seed);
            network.link(0, 1);
            network.link(1, 2);
            network.link(0, 3, Channel.radio(0.6));
            Meshes.settled(network).runFor(480_000);
            network.link(0, 2);

            assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 2, 100_000))
                    .as("seed " + seed)
                    .isTrue();
        }
    }

    @Test
    void aPoorLinkThatIsTheOnlyPathIsKept() {
        TestNetwork network = Meshes.line(3, 4);
        network.link(1, 2, Channel.radio(0.15));
        Meshes.settled(network);
        network.runFor(300_000);
        long failures = Meshes.linkFailures(network);
        SteadyFlow flow = new SteadyFlow(network, 0, 2, 10);
        network.runFor(1_800_000);

        assertThat(flow.deliveredShare()).isGreaterThan(Channel.radio(0.15).unicast() - 0.02);
        assertThat(Meshes.linkFailures(network)).isEqualTo(failures);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void trafficLeavesALinkWhoseBroadcastIsPerfectButWhoseUnicastIsLost(boolean macFeedback) {
        for (int seed = 0; seed < 10; seed++) {
            TestNetwork network = Meshes.settled(Meshes.ring(4, seed));
            if (macFeedback) {
                network.giveMacFeedback();
            }
            network.oneWay(0, 1, Channel.PERFECT.delivering(1, 0.25));
            new SteadyFlow(network, 0, 1, 20);
            network.runFor(30_000);
            SteadyFlow later = new SteadyFlow(network, 0, 1, 20);
            network.runFor(300_000);
            assertThat(later.deliveredShare()).isGreaterThan(0.98);

            network.link(0, 1);
            assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 1) == 1, 900_000))
                    .isTrue();
        }
    }

    /** Often only one end gives such a link up, so the other end has no failed probes to remember it by. */
    @Test
    void trafficStaysOffALinkThatLosesUnicastWhenItComesUpAgain() {
        for (int seed = 0; seed < 100; seed++) {
            TestNetwork network = Meshes.ring(3, seed);
            network.startAll();
            network.runFor(2000);
            new SteadyFlow(network, 0, 1, 50);
            new SteadyFlow(network, 1, 0, 50);
            network.runFor(300);
            network.link(0, 1, Channel.PERFECT.delivering(1, 0.25));
            assertThat(network.runUntil(
                            () -> Meshes.nextHop(network, 0, 1) == 2 && Meshes.nextHop(network, 1, 0) == 2, 60_000))
                    .isTrue();

            List<SteadyFlow> later = List.of(new SteadyFlow(network, 0, 1, 50), new SteadyFlow(network, 1, 0, 50));
            network.runFor(10_000);

            assertThat(later).as("seed " + seed).allMatch(flow -> flow.deliveredShare() > 0.9);
        }
    }

    @Test
    void goodUnicastLowersTheCostOfALinkThatLosesBroadcasts() {
        TestNetwork network = Meshes.line(2, 6);
        network.link(0, 1, Channel.PERFECT.delivering(0.5, 1));
        Meshes.settled(network);
        assertThat(Meshes.link(network, 0, 1).cost().orElseThrow().value()).isGreaterThan(64);
        network.giveMacFeedback();
        new SteadyFlow(network, 0, 1, 50);
        network.runFor(5000);
        assertThat(Meshes.link(network, 0, 1).cost().orElseThrow().value())
                .as("by a driver that has yet to show that it counts retries")
                .isGreaterThan(64);

        network.radioLink(0, 1).countFrame(1, true, network.now());
        network.runFor(1000);

        assertThat(Meshes.link(network, 0, 1).cost()).contains(Cost.RADIO_HOP);
    }
}
