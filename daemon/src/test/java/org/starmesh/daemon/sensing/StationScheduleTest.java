package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;

class StationScheduleTest {
    private static final Peer PEER = new Peer("wlan0", Address.ipv4(1));

    private long now = 5;

    @Test
    void aStationIsReadAtOnceThenOftenWhileDataFlowsAndSeldomOtherwise() {
        StationSchedule schedule = new StationSchedule(() -> now);
        schedule.add(PEER);
        List<Long> reads = new ArrayList<>();

        for (now = 0; now <= 20_000; now++) {
            if (now == 1_001 || now == 1_199) {
                schedule.dataSent(PEER);
            }
            if (now >= schedule.nextMillis() && schedule.takeDue().contains(PEER)) {
                reads.add(now);
            }
        }

        long period = Event.DATA_SAMPLE_MILLIS;
        List<Long> busy = LongStream.iterate(
                        1_000 + period, at -> at <= 1_200 + StationSchedule.LINGER_MILLIS, at -> at + period)
                .boxed()
                .toList();
        assertThat(reads)
                .startsWith(5L)
                .containsSequence(busy)
                .endsWith(10_000L, 20_000L)
                .hasSize(busy.size() + 3);
        schedule.remove(PEER);
        assertThat(schedule.nextMillis()).isEqualTo(Router.NEVER);
    }
}
