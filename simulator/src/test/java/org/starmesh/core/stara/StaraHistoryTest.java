package org.starmesh.core.stara;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.RandomHistory;

/** Random histories that once failed in STARA. */
@Tag("slow")
class StaraHistoryTest {
    /** Relayed delay probes must not use up the budget, or searches and offers are never broadcast. */
    @ParameterizedTest
    @ValueSource(longs = {719, 7823, 12_612, 15_892})
    void starvedHistoriesThatOnceFailed(long seed) {
        assertThat(RandomHistory.plainFault(Mode.STARA, seed)).isEmpty();
    }
}
