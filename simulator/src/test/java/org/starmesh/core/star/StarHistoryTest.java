package org.starmesh.core.star;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import org.junit.jupiter.api.Test;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.RandomHistory;

/** Random histories in STAR. The other modes have theirs in {@code RandomHistoryTest}. */
class StarHistoryTest {
    @Property(tries = 400, seed = "61269", shrinking = ShrinkingMode.OFF)
    @Tag("slow")
    void everyHistoryComesToRestRight(@ForAll long seed) {
        assertThat(RandomHistory.fault(Mode.STAR, seed)).isEmpty();
    }

    /** At 50% loss, the retries of a handshake must not become so rare that the link stays down for minutes. */
    @Test
    void aHistoryThatOnceFailed() {
        assertThat(RandomHistory.fault(Mode.STAR, 34_653)).isEmpty();
    }
}
