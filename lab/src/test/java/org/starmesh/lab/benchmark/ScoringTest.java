package org.starmesh.lab.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.layout.MeshLayout;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.FlowPacket;

class ScoringTest {
    private static final Pair THERE = new Pair(0, 1);
    private static final Pair BACK = new Pair(1, 0);

    @Test
    void oneDirectionsArrivalsDoNotHideTheOthersGap() {
        List<FlowPacket> packets =
                List.of(delivered(THERE, 1, 1), delivered(BACK, 2, 1), delivered(BACK, 4, 1), delivered(THERE, 5, 1));

        assertThat(new Deliveries(packets, 0, 6).longestGapSeconds()).isEqualTo(4);
    }

    @Test
    void aFlowThatNeverReturnsIsOutUntilTheEnd() {
        Deliveries deliveries = new Deliveries(List.of(delivered(THERE, 1, 1), FlowPacket.sent(THERE, 2)), 0, 40);

        assertThat(deliveries.longestGapSeconds()).isEqualTo(39);
        assertThat(deliveries.deliveredShare()).isEqualTo(0.5);
    }

    @Test
    void aMovingMeshIsNotBlamedForPacketsThatHadNoPath() {
        MobileBenchmark benchmark =
                new MobileBenchmark(List.of(MeshLayout.ring(3), MeshLayout.unlinked(3)), List.of(THERE), 1, 0);
        List<FlowPacket> packets =
                List.of(delivered(THERE, 0.1, 2), FlowPacket.sent(THERE, 0.5), FlowPacket.sent(THERE, 1.5));

        assertThat(benchmark.score(new Deliveries(packets, 0, 2), List.of(1.0)).json())
                .isEqualTo("{\"delivered_percent\":50.0,\"stretch\":2.000}");
    }

    private static FlowPacket delivered(Pair pair, double at, int hops) {
        return FlowPacket.sent(pair, at).arrived(at, hops);
    }
}
