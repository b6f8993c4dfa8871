package org.starmesh.core.speed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Event;
import org.starmesh.core.LinkSpeed;
import org.starmesh.core.Peer;
import org.starmesh.core.StationCounters;
import org.starmesh.sim.fixture.Cables;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.SteadyFlow;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.RadioLink;

class StationReportTest {
    private static final OptionalLong NONE = OptionalLong.empty();

    private static void report(TestNetwork network, int at, String via, int about, int dbm, long bitsPerSecond) {
        network.node(at)
                .handle(new Event.StationReported(
                        new Peer(via, network.node(about).address()),
                        new StationCounters(
                                NONE, NONE, NONE, NONE, OptionalInt.of(dbm), NONE, OptionalLong.of(bitsPerSecond))));
    }

    @Test
    void aReportComesBeforeAMeasurementUntilItIsStale() {
        Cables cables = new Cables(2, 1).join(0, 1, 16);
        TestNetwork network = Meshes.settled(cables.network);

        report(network, 0, "eth1", 1, -50, 4_000_000);
        network.runFor(120_000);
        assertThat(cables.speed(0, 1)).contains(new LinkSpeed(4_000_000, LinkSpeed.Source.REPORT));
        assertThat(cables.cost(0, 1)).isEqualTo(64);

        network.runFor(31_000);
        assertThat(cables.speed(0, 1).map(LinkSpeed::source)).contains(LinkSpeed.Source.MEASURED);
        assertThat(cables.cost(0, 1)).isEqualTo(16);
    }

    @Test
    void aRateGoesStaleThoughTheSignalIsStillReported() {
        Cables cables = new Cables(2, 1).join(0, 1, 16);
        TestNetwork network = Meshes.settled(cables.network);
        report(network, 0, "eth1", 1, -50, 4_000_000);

        for (int minute = 0; minute < 3; minute++) {
            network.runFor(60_000);
            network.node(0)
                    .handle(new Event.StationReported(
                            new Peer("eth1", network.node(1).address()),
                            new StationCounters(NONE, NONE, NONE, NONE, OptionalInt.of(-50), NONE)));
        }

        assertThat(cables.cost(0, 1)).isEqualTo(16);
    }

    private static void reportFrames(TestNetwork network, int about, long packets, long bitrate) {
        network.node(0)
                .handle(new Event.StationReported(
                        new Peer(TestNode.RADIO, network.node(about).address()),
                        new StationCounters(
                                OptionalLong.of(packets),
                                NONE,
                                NONE,
                                NONE,
                                OptionalInt.empty(),
                                OptionalLong.of(bitrate))));
    }

    @Test
    void stationsThatAreReportedInRisingOrderOfTheirCountsAreAllBelieved() {
        TestNetwork network = new TestNetwork(7, 1);
        IntStream.range(1, 7).forEach(station -> network.link(0, station));
        Meshes.settled(network);

        for (int round = 0; round < 4; round++) {
            for (int station = 1; station < 7; station++) {
                reportFrames(network, station, 1000L * station + 20L * round, 6_000_000);
            }
            network.runFor(30_000);
        }

        for (int station = 1; station < 7; station++) {
            assertThat(Meshes.link(network, 0, station).speed().map(LinkSpeed::source))
                    .contains(LinkSpeed.Source.REPORT);
        }
    }

    @Test
    void aTrickleOfFramesShowsThatTheRateHasRecovered() {
        TestNetwork network = Meshes.settled(Meshes.ring(3, 1));
        reportFrames(network, 1, 1000, 2_000_000);
        network.runFor(10_000);
        assertThat(Meshes.link(network, 0, 1).cost().orElseThrow().value()).isGreaterThan(100);

        for (int second = 1; second <= 20; second++) {
            network.runFor(1000);
            reportFrames(network, 1, 1000 + second, 54_000_000);
        }

        assertThat(Meshes.link(network, 0, 1).cost().orElseThrow().value()).isLessThan(16);
    }

    @Test
    void aWeakSignalBoundsAMeasuredSpeed() {
        Cables cables = new Cables(2, 1).join(0, 1, 50);
        TestNetwork network = Meshes.settled(cables.network);

        network.node(0)
                .handle(new Event.StationReported(
                        new Peer("eth1", network.node(1).address()),
                        new StationCounters(NONE, NONE, NONE, NONE, OptionalInt.of(-90), NONE)));

        assertThat(cables.speed(0, 1)).contains(new LinkSpeed(2_700_000, LinkSpeed.Source.SIGNAL));
    }

    @Test
    void aSlowRadioLinkWithAGoodSignalIsSeldomTriedAgain() {
        TestNetwork network = Meshes.ring(3, 1);
        network.giveMacFeedback(link -> {
            StationCounters truth = network.trueCounters(link);
            return new StationCounters(
                    truth.txPackets(),
                    truth.txRetries(),
                    truth.txFailed(),
                    NONE,
                    OptionalInt.of(-50),
                    truth.txBitsPerSecond());
        });
        network.setSpeedAndDelay(0, 1, new RadioLink.SpeedAndDelay(OptionalDouble.of(2), 0));
        Meshes.settled(network);
        new SteadyFlow(network, 0, 1, 50);

        int secondsOnIt = 0;
        for (int second = 0; second < 3600; second++) {
            network.runFor(1000);
            secondsOnIt += Meshes.nextHop(network, 0, 1) == 1 ? 1 : 0;
        }

        assertThat(secondsOnIt).isBetween(1, 30);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFallingSignalOrRateMovesTrafficBeforeAnythingIsLost(boolean signal) {
        TestNetwork network = Meshes.settled(Meshes.ring(3, 1));
        SteadyFlow flow = new SteadyFlow(network, 0, 1, 50);

        for (int second = 0; second < 30; second++) {
            assertThat(second > 5 || Meshes.nextHop(network, 0, 1) == 1).isTrue();
            report(
                    network,
                    0,
                    TestNode.RADIO,
                    1,
                    signal ? -63 - second : -60,
                    1_000_000L * (signal ? 31 : 31 - second));
            network.runFor(1000);
        }

        assertThat(Meshes.nextHop(network, 0, 1)).isEqualTo(2);
        assertThat(flow.longestGapMillis()).isLessThan(30);
        assertThat(Meshes.linkFailures(network)).isZero();
    }
}
