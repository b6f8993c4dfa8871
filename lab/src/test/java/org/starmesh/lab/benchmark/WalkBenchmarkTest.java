package org.starmesh.lab.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.starmesh.lab.rig.Layouts.line;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.lab.layout.Pair;
import org.starmesh.lab.traffic.Deliveries;
import org.starmesh.lab.traffic.FlowPacket;

class WalkBenchmarkTest {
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
}
