package org.starmesh.daemon.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThrottleTest {
    @Test
    void aFloodBecomesAFewLinesAndACount() {
        List<String> lines = new ArrayList<>();
        Throttle throttle = new Throttle(2, lines::add);
        for (int millis = 0; millis < 100; millis++) {
            throttle.say("at " + millis, millis);
        }
        throttle.say("later", Throttle.WINDOW_MILLIS);
        assertThat(lines).containsExactly("at 0", "at 1", "later (98 more such lines were left out)");
    }
}
