package org.starmesh.core.nsr;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Capacity;
import org.starmesh.core.RouterId;
import org.starmesh.core.output.Outbox;
import org.starmesh.core.wire.Header;

class StampTest {
    @Test
    void bothCountersWrap() {
        assertThat(new Stamp(7, 2).isAfter(new Stamp(7, 253))).isTrue();
        assertThat(new Stamp(7, 253).isAfter(new Stamp(7, 2))).isFalse();
        assertThat(new Stamp(1, 1).isAfter(new Stamp(254, 100))).isTrue();
        assertThat(new Stamp(7, 7).isAfter(new Stamp(7, 7))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(longs = {1000, 20_000, 40_000})
    void eachStampIsAfterAllThatMayStillLiveWhateverThePaceOfChange(long gapMillis) {
        RouterId self = new RouterId(1);
        NeighborTable table = new NeighborTable(
                self, 250, new Outbox(new Header(4, self, 1), (datagram, port, from, to) -> {}, Capacity.FULL));
        List<Stamp> stamps = new ArrayList<>();
        for (int change = 0; change < 3000; change++) {
            table.setAnnouncesId(change % 2 == 0);
            Stamp stamp = table.issueState(change * gapMillis).stamp();
            int oldestAlive = (int) Math.max(0, change - LinkLifetime.MAX_MILLIS / gapMillis);
            assertThat(stamps.subList(oldestAlive, change).stream().allMatch(stamp::isAfter))
                    .as("change %d", change)
                    .isTrue();
            stamps.add(stamp);
        }
    }
}
