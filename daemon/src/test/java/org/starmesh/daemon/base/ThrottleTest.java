package org.starmesh.daemon.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    private long millis;

    @Test
    void aFloodBecomesAFewLinesAndACount() {
        List<String> lines = new ArrayList<>();
        Throttle throttle = new Throttle(2, () -> millis, lines::add);
        for (millis = 0; millis < 100; millis++) {
            throttle.log("at " + millis);
        }
        millis = Throttle.WINDOW_MILLIS;
        throttle.log("later");
        assertThat(lines).containsExactly("at 0", "at 1", "later (98 more such lines were left out)");
    }
}
