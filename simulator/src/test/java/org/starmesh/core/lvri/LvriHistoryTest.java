package org.starmesh.core.lvri;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.RandomHistory;

/** Random histories that once failed in LVRI. */
@Tag("slow")
class LvriHistoryTest {
    /**
     * Claims wait for a hello, which requests keep putting off. Late claims about a router's earlier run must not be
     * taken for a twin's.
     */
    @Test
    void aBusyHistoryThatOnceFailed() {
        assertThat(RandomHistory.plainFault(Mode.LVRI, 15_910)).isEmpty();
    }
}
