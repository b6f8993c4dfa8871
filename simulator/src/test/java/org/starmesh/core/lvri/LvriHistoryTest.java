package org.starmesh.core.lvri;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.RandomHistory;

/** Random histories that once failed in LVRI. */
class LvriHistoryTest {
    /** Requests kept putting off the hello that claims waited for, until those of an earlier run looked like a twin's. */
    @Test
    void aBusyHistoryThatOnceFailed() {
        assertThat(RandomHistory.fault(Mode.LVRI, 15_910)).isEmpty();
    }
}
