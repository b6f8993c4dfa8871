package org.starmesh.core.modes;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.sim.fixture.RandomHistory;

@Tag("slow")
@Tag("slow")
class RandomHistoryTest {
    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = "STAR.*")
    void everyHistoryComesToRestRight(Mode mode) {
        assertThat(LongStream.range(0, 150)
                        .mapToObj(seed -> RandomHistory.fault(mode, seed))
                        .flatMap(Optional::stream))
                .isEmpty();
    }
}
