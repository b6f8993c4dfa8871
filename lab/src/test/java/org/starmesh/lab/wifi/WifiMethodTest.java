package org.starmesh.lab.wifi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.starmesh.lab.wifi.Oracle.NO_PATH;
import static org.starmesh.lab.wifi.WifiIT.line;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.lab.benchmark.WalkBenchmark;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.layout.Places;
import org.starmesh.lab.layout.Point;
import org.starmesh.lab.measure.Figures;
import org.starmesh.lab.measure.NeighborCaches;
import org.starmesh.lab.measure.WifiMeter;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.FlowPacket;
import org.starmesh.lab.traffic.TcpTransfers;

/** The arithmetic of the 802.11 scenarios. */
class WifiMethodTest {
    @ParameterizedTest
    @ValueSource(ints = {2, 16, WifiMesh.MAX_NODES})
    void scatteredNodesAreConnectedAndFixedByTheSeed(int nodes) {
        Places places = Places.scattered(nodes, new Random(1));

        assertThat(DoubleStream.of(places.reliableLinks().hopsFrom(nodes - 1)))
                .hasSize(nodes)
                .allMatch(Double::isFinite);
        assertThat(Places.scattered(nodes, new Random(1))).isEqualTo(places);
    }

    @Test
    void walkersCoverThreeMetresEachSecond() {
        Random random = new Random(1);
        List<Places> steps = Places.scattered(4, random).walk(600, random);

        assertThat(steps).hasSize(600);
        for (int second = 1; second < steps.size(); second++) {
            Point before = steps.get(second - 1).points().get(2);
            assertThat(before.distanceTo(steps.get(second).points().get(2))).isCloseTo(3, within(1e-6));
        }
    }

    @Test
    void theOracleTakesTwoFastHopsOverASlowOneButNotOverAFastOne() {
        assertThat(Oracle.nextHopsToward(0, line(0, 80, 160, 400))).containsExactly(NO_PATH, 0, 1, NO_PATH);
        assertThat(Oracle.nextHopsToward(0, line(0, 20, 40))).containsExactly(NO_PATH, 0, 0);
    }

    @Test
    void aWalkCountsOnlyThePacketsThatHadReliableLinks() {
        Pair flow = new Pair(0, 1);
        WalkBenchmark walk = new WalkBenchmark(List.of(line(0, 129), line(0, 132)), List.of(flow), 1, 0);
        List<FlowPacket> packets = List.of(
                FlowPacket.sent(flow, 0.1).arrived(0.125, 1),
                FlowPacket.sent(flow, 0.5),
                FlowPacket.sent(flow, 1.5).arrived(1.9, 1));

        assertThat(walk.score(new Deliveries(packets, 0, 2), List.of(1.0)).json())
                .isEqualTo("{\"delivered_percent\":50.0,\"delay_p99_ms\":25}");
    }

    @Test
    void aReceiversSummaryIsNotCountedAgain() {
        assertThat(TcpTransfers.receivedBytes("""
                [ ID] Interval           Transfer     Bitrate
                [  5]   0.00-0.10   sec  0.00 Bytes  0.00 bits/sec \s
                [  5]   0.10-0.20   sec  1.50 KBytes   123 Kbits/sec \s
                [  5]   0.20-0.30   sec  1.00 MBytes  83.9 Mbits/sec \s
                - - - - - - - - - - - - - - - - - - - - - - - - -
                [  5]   0.00-0.30   sec  1.00 MBytes  28.0 Mbits/sec                  receiver
                """)).isEqualTo(1536 + 1024 * 1024);
    }

    @Test
    void aModelThatWasLateForOverTwoPercentOfTheTimeDrawsAWarning() {
        WifiAir.Ticks start = new WifiAir.Ticks(1000, 500);
        Figures late = new Figures().addAll(WifiMeter.lateness(new WifiAir.Ticks(2000, 521).latePercentSince(start)));

        assertThat(late.json()).isEqualTo("{\"late_percent\":2.1}");
        assertThat(late.warnings()).singleElement().asString().contains("discard");
        assertThat(WifiMeter.lateness(2).warnings()).isEmpty();
    }

    @Test
    void aFullNeighborTableDrawsAWarning(@TempDir Path folder) throws IOException {
        Path table = Files.writeString(folder.resolve("arp_cache"), """
                entries  allocs   table_fulls
                00000400 00000665 0000001a
                00000400 0000060f 00000001
                """);

        assertThat(NeighborCaches.overflowsIn(table)).isEqualTo(27);
        assertThat(NeighborCaches.overflowsIn(folder.resolve("absent"))).isZero();
        assertThat(WifiMeter.overflow(27).warnings()).singleElement().asString().contains("gc_thresh3");
        assertThat(WifiMeter.overflow(0).warnings()).isEmpty();
    }
}
