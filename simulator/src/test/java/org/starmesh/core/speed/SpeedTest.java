package org.starmesh.core.speed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Cost;
import org.starmesh.core.Event;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.sim.fixture.BulkTransfer;
import org.starmesh.sim.fixture.Cables;
import org.starmesh.sim.fixture.Channel;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.RadioSettings;

class SpeedTest {
    private static LinkTuning tuning(OptionalLong bitsPerSecond, double factor, boolean measures) {
        return new LinkTuning(Optional.empty(), 20_000, 50, bitsPerSecond, factor, measures);
    }

    private static long longestDatagramOver(TestNetwork network, long millis) {
        long[] longest = {0};
        network.listen((_node, payload) -> longest[0] = Math.max(longest[0], payload.remaining()));
        network.runFor(millis);
        return longest[0];
    }

    @ParameterizedTest
    @CsvSource({"0.1, 1, 1", "2, 50, 1", "5, 20, 1", "20, 100, 1", "100, 1000, 1", "50, 50, 2", "30, 50, 2"})
    void theFasterWayIsTakenWithNoSettingsAndNoTraffic(double direct, double others, int nextHop) {
        for (int seed = 0; seed < 5; seed++) {
            assertThat(Meshes.nextHop(Meshes.settled(Cables.triangle(direct, others, seed).network), 0, 2))
                    .isEqualTo(nextHop);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, 3, 40, 200})
    void theSpeedIsMeasuredWithinATenth(double megabits) {
        Cables cables = new Cables(2, 1).join(0, 1, megabits);
        Meshes.settled(cables.network);

        LinkSpeed speed = cables.speed(0, 1).orElseThrow();
        assertThat(speed.source()).isEqualTo(LinkSpeed.Source.MEASURED);
        assertThat(speed.bitsPerSecond() / 1e6 / megabits).isBetween(0.9, 1.1);
    }

    @Test
    void aWayThatSlowsDownUnderTrafficIsLeftAndLaterTakenBack() {
        for (int seed = 0; seed < 3; seed++) {
            Cables cables = Cables.triangle(3, 20, seed);
            TestNetwork network = Meshes.settled(cables.network);
            new BulkTransfer(network, 0, 2);
            network.runFor(10_000);

            cables.setSpeed(1, 2, 0.5);
            assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 2, 20_000))
                    .isTrue();

            cables.setSpeed(1, 2, 20);
            assertThat(network.runUntil(() -> Meshes.nextHop(network, 0, 2) == 1, 90_000))
                    .isTrue();
        }
    }

    @Test
    void measuredLinksAreNearlySilentAtRest() {
        TestNetwork network = Meshes.settled(Cables.triangle(2, 50, 1).network);
        network.nodes().forEach(node -> node.handle(new Event.InterfaceDown(TestNode.RADIO)));
        network.runFor(86_400_000);

        assertThat(Meshes.controlBytesOver(network, 2 * 86_400_000L))
                .as("for two interfaces")
                .isLessThan(10);
    }

    @Test
    void aLinkThatFlapsIsSeldomMeasuredAgain() {
        Cables cables = new Cables(2, 1).join(0, 1, 1000);
        TestNetwork network = Meshes.settled(cables.network);
        long before = network.controlBytes();

        for (int flap = 0; flap < 10; flap++) {
            network.node(0)
                    .handle(new Event.ResolutionFailed(
                            Meshes.link(network, 0, 1).peer()));
            network.cut(0, 1);
            network.runFor(5000);
            cables.join(0, 1, 1000);
            network.runFor(55_000);
        }

        assertThat(Meshes.linkFailures(network)).isGreaterThanOrEqualTo(10);
        assertThat(network.controlBytes() - before).isLessThan(300_000);
    }

    @Test
    void aRadioWithOneNeighborIsMeasuredAndASharedChannelIsNot() {
        TestNetwork network = Meshes.line(3, 1);
        network.useRadios(RadioSettings.DEFAULT);
        Meshes.settled(network);

        assertThat(Meshes.link(network, 0, 1).speed().map(LinkSpeed::source)).contains(LinkSpeed.Source.MEASURED);
        assertThat(Meshes.link(network, 1, 0).speed()).isEmpty();
        assertThat(Meshes.link(network, 1, 0).cost()).contains(Cost.RADIO_HOP);

        network.link(0, 2);
        network.runFor(1_800_000);
        assertThat(Meshes.link(network, 0, 1).speed())
                .as("once it can no longer be measured")
                .isEmpty();
    }

    @Test
    void aLinkThatReordersIsOfUnknownSpeed() {
        Cables cables = new Cables(2, 1).join(0, 1, 100);
        cables.setChannel(0, 1, Channel.PERFECT.disordered(5, 0));
        Meshes.settled(cables.network);

        assertThat(cables.speed(0, 1)).isEmpty();
    }

    private static List<Integer> costsFromTheStart(Cables cables) {
        List<Integer> costs = new ArrayList<>();
        cables.network.startAll();
        cables.network.runUntil(
                () -> {
                    cables.network.node(0).status().neighbors().stream()
                            .flatMap(link -> link.cost().stream())
                            .filter(cost -> costs.isEmpty() || costs.get(costs.size() - 1) != cost.value())
                            .forEach(cost -> costs.add(cost.value()));
                    return false;
                },
                60_000);
        return costs;
    }

    @Test
    void aPlainCableNeverChangesItsCost() {
        assertThat(costsFromTheStart(new Cables(2, 1).join(0, 1, 1000).withEthernetSpeed(0, 1, 1000)))
                .containsExactly(1);
    }

    @Test
    void theCostOfABridgeBehindFastEthernetOnlyRises() {
        assertThat(costsFromTheStart(new Cables(2, 1).join(0, 1, 50).withEthernetSpeed(0, 1, 1000)))
                .containsExactly(1, 5);
    }

    @Test
    void theEthernetSpeedIsNotBelievedOfALinkThatCannotBeMeasured() {
        Cables cables = new Cables(2, 1).join(0, 1, 100).withEthernetSpeed(0, 1, 1000);
        cables.setChannel(0, 1, Channel.PERFECT.disordered(5, 0));

        assertThat(costsFromTheStart(cables)).endsWith(8);
    }

    @Test
    void theEthernetSpeedIsNotBelievedOfALinkWhoseSettingHasBeenTakenAway() {
        Cables cables = new Cables(2, 1).join(0, 1, 2);
        cables.tune(0, 1, LinkType.WIRED, tuning(OptionalLong.of(2_000_000), 1, true));
        Meshes.settled(cables.withEthernetSpeed(0, 1, 1000).network);

        cables.tune(0, 1, LinkType.WIRED, LinkTuning.DEFAULT);
        cables.withEthernetSpeed(0, 1, 1000);

        assertThat(cables.cost(0, 1)).isEqualTo(8);
    }

    @Test
    void aFirstMeasurementThatFailsIsSoonTriedAgain() {
        Cables cables = new Cables(2, 1).join(0, 1, 100);
        cables.setChannel(0, 1, Channel.PERFECT.disordered(5, 0));
        cables.network.startAll();
        cables.network.runFor(40_000);
        cables.setChannel(0, 1, Channel.PERFECT);
        cables.network.runFor(90_000);

        assertThat(cables.cost(0, 1)).isEqualTo(3);
    }

    @Test
    void aLostTrainDoesNotKeepADeadLinkUpForLong() {
        Cables cables = new Cables(2, 1).join(0, 1, 1000);
        TestNetwork network = cables.network;
        int[] trainPackets = {0};
        network.listen((node, payload) -> {
            if (node == network.node(0) && payload.remaining() > 1000 && ++trainPackets[0] == 20) {
                network.cut(0, 1);
            }
        });
        network.startAll();
        new SteadyFlow(network, 0, 1, 50);

        network.runFor(8000);

        assertThat(Meshes.link(network, 0, 1).lastDown()).isPresent();
    }

    @Test
    void neitherEndSendsTrainsOverAMeteredLink() {
        Cables cables = new Cables(2, 1).join(0, 1, 2);
        cables.tune(0, 1, LinkType.WIRED, tuning(OptionalLong.empty(), 1, false));
        cables.network.startAll();

        assertThat(longestDatagramOver(cables.network, 3_600_000)).isLessThan(100);
        assertThat(List.of(cables.cost(0, 1), cables.cost(1, 0))).containsOnly(8);
    }

    @Test
    void aSettingComesFirstAndTheEthernetSpeedBoundsTheRest() {
        Cables cables = new Cables(2, 1).join(0, 1, 50);
        cables.tune(0, 1, LinkType.WIRED, tuning(OptionalLong.of(2_000_000), 1, true));
        cables.withEthernetSpeed(0, 1, 10);
        Meshes.settled(cables.network);

        assertThat(cables.speed(0, 1)).contains(new LinkSpeed(2_000_000, LinkSpeed.Source.SETTING));
        assertThat(cables.cost(0, 1)).isEqualTo(128);
        assertThat(cables.speed(1, 0)).contains(new LinkSpeed(10_000_000, LinkSpeed.Source.ETHERNET));
    }

    @Test
    void aFactorCountsOnceInBothDirectionsAndLossStillCounts() {
        Cables cables = new Cables(2, 1).join(0, 1, 16);
        TestNetwork network = Meshes.settled(cables.network);

        cables.tune(0, 1, LinkType.WIRED, tuning(OptionalLong.empty(), 3, true));
        network.runFor(1000);
        assertThat(List.of(cables.cost(0, 1), cables.cost(1, 0))).containsOnly(48);

        cables.tune(1, 0, LinkType.WIRED, tuning(OptionalLong.empty(), 3, true));
        network.runFor(1000);
        assertThat(List.of(cables.cost(0, 1), cables.cost(1, 0))).containsOnly(48);

        cables.setChannel(0, 1, Channel.radio(0.6));
        network.runFor(1_800_000);
        assertThat(List.of(cables.cost(0, 1), cables.cost(1, 0))).allMatch(cost -> cost > 150);
    }

    @Test
    void aFactorThatIsTakenAwayEndsAtBothEnds() {
        Cables cables = new Cables(2, 1).join(0, 1, 16);
        cables.tune(0, 1, LinkType.WIRED, tuning(OptionalLong.empty(), 3, true));
        Meshes.settled(cables.network);

        cables.tune(0, 1, LinkType.WIRED, LinkTuning.DEFAULT);
        cables.network.runFor(1000);

        assertThat(List.of(cables.cost(0, 1), cables.cost(1, 0))).containsOnly(16);
    }

    @Test
    void lossIsShownUnderAFixedCostWhichCountsOutwardsOnly() {
        Cables cables = new Cables(2, 1).join(0, 1, 16);
        cables.tune(0, 1, LinkType.WIRED, LinkTuning.DEFAULT.withFixedCost(new Cost(5)));
        cables.setChannel(0, 1, Channel.radio(0.6));
        Meshes.settled(cables.network);

        assertThat(cables.cost(0, 1)).isEqualTo(5);
        assertThat(cables.cost(1, 0)).isGreaterThan(50);
        assertThat(Meshes.link(cables.network, 0, 1).deliveryIn()).isBetween(0.4, 0.8);
        assertThat(Meshes.link(cables.network, 0, 1).deliveryOut().orElseThrow())
                .isBetween(0.4, 0.8);
    }
}
