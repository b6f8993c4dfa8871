package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;

class StationScheduleTest {
    private static final Peer PEER = new Peer("wlan0", Address.ipv4(1));

    @Test
    void aStationIsReadAtOnceThenOftenWhileDataFlowsAndSeldomOtherwise() {
        StationSchedule schedule = new StationSchedule();
        schedule.add(PEER, 5);
        List<Long> reads = new ArrayList<>();

        for (long now = 0; now <= 20_000; now++) {
            if (now == 1_050 || now == 1_150) {
                schedule.dataSent(PEER, now);
            }
            if (now >= schedule.nextMillis() && schedule.takeDue(now).contains(PEER)) {
                reads.add(now);
            }
        }

        assertThat(reads).containsExactly(5L, 1_100L, 1_200L, 1_300L, 1_400L, 1_500L, 10_000L, 20_000L);
        schedule.remove(PEER);
        assertThat(schedule.nextMillis()).isEqualTo(Long.MAX_VALUE);
    }
}
